/** Each variant's mean with its interval, and the same mean against encode time. */
import * as Plot from '@observablehq/plot';
import {
  aroundZero,
  axis,
  figure,
  frame,
  HALF_WIDTH,
  logTicks,
  plot,
  shownComparisons,
  type View,
  variantLook,
} from './chart.js';
import { box, note } from './dom.js';
import { type Cost, paretoFront } from './pareto.js';
import { INK, lookOf, MUTED, percent, shorten, textWidth } from './theme.js';

const HEIGHT = 320;

/** Beyond this many points, only the chosen variants and the front are named. */
const MAX_LABELS = 12;

export const costView = (view: View) => [box('pair', meansChart(view), paretoChart(view))];

export function meansChart(view: View): HTMLElement {
  const rows = shownComparisons(view).map(({ name, variant, overall, inputs }, row) => {
    const mean = overall.metrics[view.metric];
    const each = inputs.flatMap(({ input, metrics }) => {
      const rate = metrics[view.metric]?.bdRate;
      return rate == null ? [] : { row, rate, title: `${input}: ${percent(rate)}` };
    });
    const [low, high] = mean?.interval ?? [];
    return { row, name: shorten(name, 30), rate: mean?.bdRate, low, high, each, ...variantLook(view, variant) };
  });
  const each = rows.flatMap((row) => row.each);
  if (each.length === 0) return note(`No chosen variant has a BD-rate in ${view.metricLabel}.`);
  const ends = rows.flatMap(({ low = 0, high = 0 }) => [low, high]);
  const chart = plot({
    width: HALF_WIDTH,
    height: Math.max(HEIGHT, 56 + 30 * rows.length),
    marginLeft: 16 + Math.max(...rows.map(({ name }) => textWidth(name))),
    marginRight: 68,
    x: axis(`BD-rate, ${view.metricLabel} (%)`, {
      domain: aroundZero([...ends, ...each.map(({ rate }) => rate)], 0.06),
    }),
    y: { type: 'band', domain: rows.keys(), tickFormat: (row) => rows[row].name, tickSize: 0, label: null },
    marks: [
      frame(),
      Plot.ruleX([0], { stroke: INK }),
      Plot.dot(each, { x: 'rate', y: 'row', dy: 10, r: 2.2, fill: MUTED, fillOpacity: 0.6, title: 'title' }),
      Plot.ruleY(rows, { x1: 'low', x2: 'high', y: 'row', stroke: 'colour', strokeWidth: 1.3, marker: 'tick' }),
      Plot.dot(rows, { x: 'rate', y: 'row', r: 5, fill: 'colour', symbol: 'symbol', stroke: 'white' }),
      Plot.text(rows, {
        y: 'row',
        text: ({ rate }) => (rate == null ? 'n/a' : percent(rate)),
        frameAnchor: 'right',
        dx: 62,
        fontWeight: 600,
      }),
    ],
  });
  return figure(
    'means',
    chart,
    'Mean BD-rate with its 95% interval. Grey dots are single inputs; left of zero is a gain.',
  );
}

export function paretoChart(view: View): HTMLElement {
  const [anchor] = view.data.variants;
  const comparisons = view.data.comparisons.filter(({ against }) => against === anchor);
  const timed = comparisons.flatMap(({ variant, overall: { metrics, encodeTime }, timeCaveat }) => {
    const mean = metrics[view.metric];
    if (mean?.bdRate == null || !encodeTime || !(encodeTime.ratio > 0)) return [];
    const [fastest, slowest] = encodeTime.range?.map((ratio) => 100 * ratio) ?? [];
    const label = shorten(variant, 28) + (timeCaveat ? '†' : '');
    const point = { variant, label, time: 100 * encodeTime.ratio, rate: mean.bdRate, fastest, slowest };
    return { ...point, ...variantLook(view, variant) };
  });
  if (timed.length === 0) return note('No variant has both a BD-rate and an encode time against the anchor.');
  const origin = { variant: anchor, label: anchor, time: 100, rate: 0, fastest: 100, slowest: 100, ...lookOf(0) };
  const points = [origin, ...timed];
  const front = paretoFront(points);

  const times = points.flatMap(({ time, fastest = time, slowest = time }) => [fastest, time, slowest]);
  const [least, most] = [Math.min(...times), Math.max(...times)];
  const room = Math.max(1.04, (most / least) ** 0.12);
  const domain = [least / room, most * room];
  const range = aroundZero(
    points.map(({ rate }) => rate),
    0.12,
  );
  const isWide = most / least > 3;
  const across = (time: number) => (isWide ? Math.log(time) : time);
  const named = [...front, ...points.filter((point) => !front.includes(point))].filter(
    (point) => points.length <= MAX_LABELS || front.includes(point) || view.shown.has(point.variant),
  );
  const labels = placeLabels(named, points, ({ time, rate }) => [
    ((across(time) - across(domain[0])) / (across(domain[1]) - across(domain[0]))) * AREA.width,
    ((range[1] - rate) / (range[1] - range[0])) * AREA.height,
  ]);
  const steps = [{ time: front[0].time, rate: range[1] }, ...front, { ...front[front.length - 1], time: domain[1] }];
  const chart = plot({
    width: HALF_WIDTH,
    height: HEIGHT,
    x: axis("Encode time (% of the anchor's)", {
      domain,
      ...(isWide && { type: 'log', ticks: logTicks(domain[0], domain[1]) }),
    }),
    y: axis(`BD-rate, ${view.metricLabel} (%)`, { domain: range }),
    marks: [
      frame(),
      Plot.line(steps, {
        x: 'time',
        y: 'rate',
        curve: 'step-after',
        stroke: MUTED,
        strokeDasharray: '4 3',
        strokeWidth: 1,
      }),
      Plot.ruleY(timed, { x1: 'fastest', x2: 'slowest', y: 'rate', stroke: 'colour', marker: 'tick' }),
      Plot.dot(points, {
        x: 'time',
        y: 'rate',
        r: 5,
        fill: 'colour',
        symbol: 'symbol',
        stroke: 'white',
        title: ({ variant, rate, time }) => `${variant}: ${percent(rate)} in ${time.toFixed(0)}% of the time`,
      }),
      ...labels.map(({ point, ...place }) =>
        Plot.text([point], { x: 'time', y: 'rate', text: 'label', fill: INK, stroke: 'white', ...place }),
      ),
    ],
  });
  const caption = [
    'BD-rate against encode time. The dashed line is the Pareto front: nothing is both faster and better.',
    timed.some(({ label }) => label.endsWith('†')) && '† See the note on times under the verdict.',
    timed.length < comparisons.length && `${comparisons.length - timed.length} without a BD-rate or a time left out.`,
  ];
  return figure('pareto', chart, caption.filter(Boolean).join(' '));
}

/** The plot inside its default margins. */
const AREA = { width: HALF_WIDTH - 72, height: HEIGHT - 56 };

/** Puts each label at the first spot beside its point that is inside the plot and free. One without a spot is dropped. */
function placeLabels<Point extends Cost & { label: string }>(
  named: readonly Point[],
  all: readonly Point[],
  position: (point: Cost) => [number, number],
) {
  const taken = all.map(position).map(([x, y]) => ({ left: x - 5, right: x + 5, y }));
  return named.flatMap((point) => {
    const [x, y] = position(point);
    const width = textWidth(point.label);
    const spots = [-12, 12, 0, -24, 24].flatMap((dy) =>
      [9, -9].map((dx) => ({
        dx,
        dy,
        left: x + dx - (dx < 0 ? width : 0),
        right: x + dx + (dx < 0 ? 0 : width),
        y: y + dy,
      })),
    );
    const spot = spots.find(
      (one) =>
        one.left > 0 &&
        one.right < AREA.width &&
        taken.every((other) => other.right < one.left || other.left > one.right || Math.abs(other.y - one.y) > 11.5),
    );
    if (!spot) return [];
    taken.push(spot);
    return { point, dx: spot.dx, dy: spot.dy, textAnchor: spot.dx < 0 ? ('end' as const) : ('start' as const) };
  });
}
