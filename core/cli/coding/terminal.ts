/** A name from a user's file must not move the cursor or recolour the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\ufffd');
}

export function printNotices(notices: readonly string[]): void {
  for (const notice of notices) console.error(`notice: ${printable(notice)}`);
}

export function countFrames(count: number): string {
  return `${count} ${count === 1 ? 'frame' : 'frames'}`;
}

/** Rewrites one line on a terminal; an empty text clears it. Logs and pipes get nothing. */
export function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}
