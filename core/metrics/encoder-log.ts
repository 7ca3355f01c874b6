/** What HM, VTM and VVenC print while they encode. The three share one layout. */
import { InputError } from '../errors.js';
import { columnName } from './csv-columns.js';

/** One run of an encoder, as cells by their columns' names. What the log does not tell is absent. */
export type LogRecord = Readonly<Record<string, string | undefined>>;

const PICTURE = /POC +-?\d+ .*?-SLICE, (?:nQP +(-?\d+) )?QP +(-?\d+)[^)]*\) +(\d+) bits(.*)/g;
const SUMMARY = /Total Frames\s*\|(.*Bitrate.*)\n[^\n\d]*(\d+)\s+a\s+(.*)/g;
const BANNER = /(HM software|VVCSoftware).*Encoder Version|^vvenc(FF)?app\b|Fraunhofer.*VVC Encoder/m;

export const isEncoderLog = (text: string) => [BANNER, SUMMARY, PICTURE].some((pattern) => text.search(pattern) >= 0);

/** A file may hold several runs, one after another. */
export function parseEncoderLog(text: string, path: string): LogRecord[] {
  const runs = text
    .replace(/Total Time:.*/g, '$&\0')
    .split('\0')
    .filter(isEncoderLog);
  return (runs.length > 0 ? runs : [text]).map((run) => parseRun(run, path));
}

function parseRun(text: string, path: string): LogRecord {
  const summaries = [...text.matchAll(SUMMARY)];
  if (summaries.length === 0) {
    throw new InputError(`${path}: the log has no summary with "Total Frames", so the encoder has not finished`);
  }
  if (summaries.length > 1) throw new InputError(`${path}: the log has summaries of several layers, fields or runs`);
  const [[, headings, frames, figures]] = summaries;
  const values = figures.trim().split(/\s+/);
  const summary = new Map((headings.match(/[^\s|]+/g) ?? []).map((heading, i) => [columnName(heading), values[i]]));
  const pictures = [...text.matchAll(PICTURE)];
  const bits =
    pictures.length === Number(frames) ? pictures.reduce((sum, match) => sum + Number(match[3]), 0) : undefined;
  const setting = (pattern: RegExp) => pattern.exec(text)?.[1];
  // One lossless frame spoils the mean, however plausible that looks.
  const psnr = (plane: string) => {
    const lossless = new RegExp(`\\b${plane} +(999\\.99\\d*|inf) dB`);
    return pictures.some((match) => lossless.test(match[4])) ? 'inf' : summary.get(`psnr_${plane.toLowerCase()}`);
  };
  const kbps = summary.get('rate');
  return {
    input: setting(/Input +File +: *(?:.*[\\/])?(.+?)(?:\.\w+)? *(?:\(y4m\))? *$/m)?.replace(/^-$/, ''),
    qp: setting(/^QP +: *(-?\d+(?:\.\d*[1-9])?)/m) ?? setting(/Rate control +: QP (\d+)/),
    first_qp: pictures[0]?.[1] ?? pictures[0]?.[2],
    bits: bits?.toString(),
    kbps,
    psnr_y: psnr('Y'),
    psnr_u: psnr('U'),
    psnr_v: psnr('V'),
    encode_seconds: setting(/Total Time: +([\d.]+) sec/),
    frames,
    first_frame: setting(/Frame index +: *(\d+)/),
    coded_rate: bits
      ? String((1000 * Number(kbps) * Number(frames)) / bits)
      : setting(/Real +Format +:.*?([\d.]+) ?Hz/),
    resolution: setting(/Real +Format +: *(\d+x\d+)/),
    chroma: setting(/Output \(internal\) ChromaFormatIDC *[=:] *(4:\d:\d)/),
    bit_depth: setting(/Internal bit depth +: *\(Y: ?(\d+)/),
    raised_depth: setting(/\bIBD:(\d)/),
  };
}
