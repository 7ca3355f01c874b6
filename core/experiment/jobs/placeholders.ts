// The names in braces that an outside encoder's arguments may hold.

export const PLACEHOLDERS = {
  encode: {
    required: ['input', 'stream', 'qp'],
    optional: ['recon', 'width', 'height', 'bitDepth', 'chroma', 'fps', 'frames'],
  },
  decode: { required: ['stream', 'output'], optional: ['width', 'height', 'bitDepth', 'chroma', 'fps', 'frames'] },
} as const;

type Lists = (typeof PLACEHOLDERS)[keyof typeof PLACEHOLDERS];
export type Placeholder = Lists[keyof Lists][number];

const PATTERN = /\{([A-Za-z]+)\}/g;

/** The program's own path is never a template. */
export function placeholdersIn([, ...args]: readonly string[]): string[] {
  return args.flatMap((argument) => [...argument.matchAll(PATTERN)].map(([, name]) => name));
}

export function fillIn([program, ...args]: readonly string[], values: Record<Placeholder, string | number>): string[] {
  return [program, ...args.map((argument) => argument.replace(PATTERN, (_, name: Placeholder) => `${values[name]}`))];
}
