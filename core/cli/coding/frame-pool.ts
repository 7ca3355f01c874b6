// Frames depend on nothing before them, so several encoders with the same options give the bytes of one.
import { Worker } from 'node:worker_threads';
import type { EncodedPicture } from '../../encoder/encoder.js';
import type { Picture } from '../../picture/picture.js';
import type { ThreadSetup } from './frame-thread.js';

export interface CodedFrame<Source> {
  readonly picture: Source;
  readonly coded: EncodedPicture;
}

function startThread(setup: ThreadSetup) {
  // The stream may be going to standard output, where a plugin's logging must not end up.
  const worker = new Worker(new URL('./frame-thread.js', import.meta.url), { workerData: setup, stdout: true });
  worker.stdout.pipe(process.stderr);
  let waiting: { resolve(coded: EncodedPicture): void; reject(error: unknown): void } | undefined;
  let fault: unknown;
  const fail = (error: unknown) => {
    fault ??= error;
    waiting?.reject(fault);
  };
  worker.on('message', (coded) => waiting?.resolve(coded));
  worker.on('error', fail).on('exit', () => fail(new Error('a plugin must not call process.exit()')));
  return {
    stop: () => worker.terminate(),
    encode: ({ planes }: Picture) =>
      new Promise<EncodedPicture>((resolve, reject) => {
        waiting = { resolve, reject };
        if (fault) reject(fault);
        else worker.postMessage({ planes });
      }),
  };
}

/** Codes up to `count` pictures at once, and gives them in their order. */
export async function* encodeInThreads<Source extends Picture>(
  pictures: AsyncIterable<Source>,
  setup: ThreadSetup,
  count: number,
): AsyncGenerator<CodedFrame<Source>> {
  const threads: ReturnType<typeof startThread>[] = [];
  const going: Promise<CodedFrame<Source>>[] = [];
  let index = 0;
  try {
    for await (const picture of pictures) {
      const [oldest] = going.length === count ? going.splice(0, 1) : [];
      const done = await oldest;
      if (threads.length < count) threads.push(startThread(setup));
      const frame = threads[index++ % count].encode(picture).then((coded) => ({ picture, coded }));
      // A failure is met in its turn, and must not count as unhandled until then.
      frame.catch(() => {});
      going.push(frame);
      if (done) yield done;
    }
    yield* going;
  } finally {
    await Promise.all(threads.map((thread) => thread.stop()));
  }
}
