import type { Progress } from '../experiment/run.js';

const BAR_WIDTH = 24;
/** A log file gets a line this often, where a terminal gets a bar. */
const LOG_MILLISECONDS = 15_000;

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Progress and messages on standard error. */
export class ProgressDisplay {
  private readonly started = Date.now();
  private line = '';
  private logged = { at: 0, done: -1 };

  constructor(private readonly stream: NodeJS.WriteStream = process.stderr) {}

  readonly update = ({ total, done, cached, failed }: Progress): void => {
    const elapsed = (Date.now() - this.started) / 1000;
    const parts = [`${done}/${total} jobs`];
    if (cached > 0) parts.push(`${cached} cached`);
    if (failed > 0) parts.push(`${failed} failed`);
    if (done === total) parts.push(duration(elapsed));
    else if (done > cached) parts.push(`about ${duration((elapsed * (total - done)) / (done - cached))} left`);
    if (this.stream.isTTY) {
      const filled = total === 0 ? BAR_WIDTH : Math.floor((BAR_WIDTH * done) / total);
      this.line = `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${parts.join(', ')}`;
      this.draw();
    } else if (done !== this.logged.done && (done === total || Date.now() - this.logged.at > LOG_MILLISECONDS)) {
      this.logged = { at: Date.now(), done };
      this.stream.write(`${parts.join(', ')}\n`);
    }
  };

  readonly message = (text: string): void => {
    this.stream.write(`${this.line ? '\r\x1b[K' : ''}${text}\n`);
    if (this.line) this.draw();
  };

  /** Leaves the bar as it stands. */
  close(): void {
    if (this.line) this.stream.write('\n\n');
    this.line = '';
  }

  private draw(): void {
    this.stream.write(`\r${this.line.slice(0, (this.stream.columns || 80) - 1)}\x1b[K`);
  }
}
