// Stops a plugin that loops forever. A loop never yields, so a second thread watches, and breaks in by the inspector.
import { Worker } from 'node:worker_threads';
import type { Block } from '../plugin/block.js';
import type { TreeNode } from '../plugin/partitioner.js';
import type { Predictor } from '../plugin/predictor.js';
import type { ReferenceLines } from '../plugin/reference-lines.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { describeBlock, describeNode, Fault, pluginLine } from './fault.js';
import { everyMethod, type Method, wrapCreate, wrapPlugin } from './wrap.js';

/** Of CPU time, so that neither a busy machine nor a breakpoint uses them up. */
const SECONDS_A_CALL = 10;
const HOOK = 'intralab.watchdog';

export interface WatchOrders {
  /** Counts entries and returns, and so is odd during a call. */
  readonly counter: Int32Array;
  readonly seconds: number;
  /** To evaluate in the main thread, just before that is stopped. */
  readonly expression: string;
}

function describeCall(name: string, owner: Partial<Predictor & ReferenceLines>, args: readonly unknown[]): string {
  const index = ['predict', 'direction'].includes(name) ? Number(args[0]) : -1;
  const [mode, choice] = [owner.modes?.[index]?.name, owner.choices?.[index]];
  const option = mode ? ` of mode "${mode}"` : choice ? ` of choice "${choice}"` : '';
  const area = args.find((arg): arg is Block | TreeNode => arg instanceof Object && 'width' in arg && 'x' in arg);
  return `${name}()${option}${area ? `, ${'plane' in area ? describeBlock(area) : describeNode(area)}` : ''}`;
}

export class Watchdog {
  private readonly counter = new Int32Array(new SharedArrayBuffer(4));
  private call: Parameters<typeof describeCall> = ['', {}, []];

  /** A copy of the registry in which the calls of the plugin of that name are watched. */
  watch(registry: PluginRegistry, name: string): PluginRegistry {
    const watched = wrapPlugin(
      registry,
      name,
      everyMethod((...method) => this.count(...method)),
    );
    return wrapCreate(watched, name, ({ create }) => this.count('create', create as Method, {}) as typeof create);
  }

  /** Rejects with a fault, and abandons the work, if a watched call does not return. */
  async supervise<T>(work: () => Promise<T>): Promise<T> {
    const orders: WatchOrders = {
      counter: this.counter,
      seconds: SECONDS_A_CALL,
      expression: `globalThis[Symbol.for('${HOOK}')]()`,
    };
    const thread = new Worker(new URL('./watchdog-thread.js', import.meta.url), { workerData: orders });
    // A Node that is built without the inspector can still check, only not stop a loop.
    thread.on('error', () => {});
    const stalled = new Promise<never>((_, reject) =>
      Reflect.set(globalThis, Symbol.for(HOOK), () => {
        const line = pluginLine(new Error());
        const message = `${describeCall(...this.call)}: stopped after ${SECONDS_A_CALL} s${line ? `, ${line}` : ''}`;
        // Stopping the thread drops its pending promise jobs, but not its event loop.
        setImmediate(reject, new Fault('never returns', message));
      }),
    );
    try {
      // Stopping unwinds the whole stack, so the work gets one of its own.
      return await Promise.race([stalled, Promise.resolve().then(work)]);
    } finally {
      await thread.terminate();
    }
  }

  private count(name: string, method: Method, owner: object): Method {
    const { counter } = this;
    return (...args) => {
      if (counter[0] & 1) return method(...args);
      this.call = [name, owner, args];
      counter[0]++;
      try {
        return method(...args);
      } finally {
        counter[0]++;
      }
    };
  }
}
