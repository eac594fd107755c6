import { isTemporal } from '../../ml/data/frame.js';
import type { ColumnProfile, Point } from '../../tables/profile/profile-schema.js';
import type { Html } from './html.js';
import { COLORS, draw, labelled, quantity, ROW_HEIGHT } from './chart.js';

export interface Bar {
  label: string;
  value: number;
  /** The text that is drawn at the end of the bar. */
  text: string;
}

export function barChart(bars: readonly Bar[], width = 680): Promise<Html> {
  const values = bars.map(({ value, text }, at) => ({ at, value, text }));
  return draw(
    {
      data: { values },
      width,
      height: { step: ROW_HEIGHT },
      autosize: { type: 'fit-x', contains: 'padding' },
      encoding: { y: labelled('at'), x: { field: 'value', type: 'quantitative', axis: null } },
      layer: [
        { mark: 'bar' },
        { mark: { type: 'text', align: 'left', dx: 4, color: '#3d4754' }, encoding: { text: { field: 'text' } } },
      ],
    },
    bars.map(({ label }) => label),
  );
}

export function histogram({ type, histogram: bins }: ColumnProfile): Promise<Html> {
  const isTime = isTemporal(type);
  const place = (point: Point): number => (isTime ? Date.parse(String(point)) : Number(point));
  // Bins that hold a single integer are shifted by half, so that each bar is centred on its integer.
  const shift = type === 'integer' && bins?.every(({ from, to }) => place(to) - place(from) === 1) ? 0.5 : 0;
  const values = (bins ?? []).map(({ from, to, count }) => ({
    from: place(from) - shift,
    to: place(to) - shift,
    count,
  }));
  const time = {
    field: 'from',
    type: 'temporal',
    scale: { type: 'utc' },
    axis: { title: null, tickCount: 3, grid: false },
  } as const;
  const number = quantity('from', null, { zero: false, nice: shift === 0 });
  return draw({
    data: { values },
    width: 250,
    height: 130,
    autosize: { type: 'fit', contains: 'padding' },
    mark: { type: 'rect', stroke: 'white', strokeWidth: 0.5 },
    encoding: {
      x: isTime ? time : { ...number, axis: { ...number.axis, grid: false, ...(shift > 0 && { tickMinStep: 1 }) } },
      x2: { field: 'to' },
      y: quantity('count', null, { zero: true }),
      y2: { datum: 0 },
    },
  });
}

/**
 * Draws one box plot for each class. Outliers are not drawn, because a few would stretch the axis and flatten the
 * boxes.
 */
export function boxPlots(classes: readonly string[], profiles: readonly ColumnProfile[]): Promise<Html> {
  const values = profiles.flatMap(({ q1, median, q3, whiskers }, at) =>
    whiskers
      ? [
          {
            at,
            q1: Number(q1),
            median: Number(median),
            q3: Number(q3),
            low: Number(whiskers.low),
            high: Number(whiskers.high),
          },
        ]
      : [],
  );
  const step = classes.length > 8 ? 14 : 26;
  return draw(
    {
      data: { values },
      width: 340,
      height: { step },
      autosize: { type: 'fit-x', contains: 'padding' },
      encoding: { y: labelled('at') },
      layer: [
        { mark: { type: 'rule', color: COLORS.muted }, encoding: { x: quantity('low', null), x2: { field: 'high' } } },
        {
          mark: { type: 'bar', size: 0.65 * step, color: COLORS.light },
          encoding: { x: quantity('q1', null), x2: { field: 'q3' } },
        },
        {
          mark: { type: 'tick', size: 0.65 * step, thickness: 2, opacity: 1 },
          encoding: { x: quantity('median', null) },
        },
      ],
    },
    classes,
  );
}
