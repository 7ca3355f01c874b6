// A summary as text: for the terminal, as `summary.md` and as `summary.tex`.
import type { Failure, Summary } from '../experiment/summary.js';
import { classTables } from './class-table.js';
import { listSome } from './notes.js';
import { escapeMarkdown, oneLine, toLatex, toMarkdown, toTerminal } from './table.js';
import { inputTable, mainTables, toolTables } from './tables.js';

/** A large sweep's tools would push its verdicts off the screen. */
const MAX_TERMINAL_TOOLS = 24;
const MAX_TERMINAL_CLASS_TABLES = 6;

function failuresByVariant({ failures }: Summary): { heading: string; message: string }[] {
  const groups = new Map<string, Failure[]>();
  for (const failure of failures) {
    if (!groups.get(failure.variant)?.push(failure)) groups.set(failure.variant, [failure]);
  }
  return [...groups].map(([variant, all]) => ({
    heading: `${variant} failed on ${listSome(all.map(({ input, qp }) => `${input} at QP ${qp}`))}`,
    message: all[0].message,
  }));
}

export function terminalReport(summary: Summary): string {
  const tools = toolTables(summary, true).filter(({ rows }) => rows.length <= MAX_TERMINAL_TOOLS);
  const main = mainTables(summary);
  const isNew = (note: string) => !main[0].notes.includes(note);
  const byClass = (summary.comparisons.length <= MAX_TERMINAL_CLASS_TABLES ? classTables(summary) : []).map(
    (table) => ({
      ...table,
      notes: table.notes.filter(isNew),
    }),
  );
  const failures = failuresByVariant(summary).map(({ heading, message }) =>
    oneLine(`${heading}: ${message.split('\n')[0]}`),
  );
  return `${[...[...main, ...byClass, ...tools].map(toTerminal), ...failures].join('\n\n')}\n`;
}

function conditions(summary: Summary): string[] {
  const { code, method, repeat, machines, variants, inputs } = summary;
  const qps = new Set(variants.map((variant) => variant.qps.join(', ')));
  const systems = new Set(machines.map(({ cpu, os, node }) => `${cpu} (${os}, Node ${node})`));
  return [
    `intralab ${code.version}, code ${code.hash.slice(0, 12)}`,
    `QPs ${[...qps].join(' or ')}; BD-rate by ${method} for each input, then the mean`,
    ...(systems.size > 0 ? [`timed ${repeat === 1 ? 'once' : `${repeat} times`} on ${listSome(systems)}`] : []),
    ...[...inputs, ...variants.filter((variant) => variant.kind === 'imported')].flatMap(({ name, notices = [] }) =>
      notices.map((notice) => `${name}: ${notice}`),
    ),
  ];
}

export function markdownReport(summary: Summary): string {
  const indented = (text: string) =>
    text
      .split('\n')
      .map((line) => `    ${oneLine(line)}`.trimEnd())
      .join('\n');
  const failures = failuresByVariant(summary).map(
    ({ heading, message }) => `${escapeMarkdown(heading)}:\n\n${indented(message)}`,
  );
  const sections = [
    `# ${escapeMarkdown(summary.name)}`,
    ...(summary.description ? [escapeMarkdown(summary.description.trim())] : []),
    ...[...mainTables(summary), ...classTables(summary)].map(toMarkdown),
    ...(failures.length > 0 ? ['## Failures', ...failures] : []),
    ...toolTables(summary, false).map(toMarkdown),
    ...summary.comparisons.map((comparison) => toMarkdown(inputTable(summary, comparison))),
    '## Conditions',
    conditions(summary)
      .map((line) => `- ${escapeMarkdown(line)}`)
      .join('\n'),
  ];
  return `${sections.join('\n\n')}\n`;
}

export function latexReport(summary: Summary): string {
  const tables = [...mainTables(summary), ...classTables(summary)];
  return `% Needs \\usepackage{booktabs,graphicx}\n${tables.map(toLatex).join('\n\n')}\n`;
}
