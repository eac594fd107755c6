import type { Html } from './html.js';
import { draw, labelled } from './chart.js';

const SHADES = { negative: '#b2292e', none: '#f5f7fa', positive: '#14508c' };

interface Matrix {
  labels: readonly string[];
  cells: { row: number; column: number; shade: number; text: string }[];
  titles?: [rows: string, columns: string];
  scale: { range: string[]; domain: number[] };
  legend: string;
}

function heatMap({ labels, cells, titles, scale, legend }: Matrix): Promise<Html> {
  const step = Math.max(20, Math.min(labels.length > 4 ? 44 : 80, Math.floor(760 / labels.length)));
  const longest = (texts: readonly string[]): number => Math.max(...texts.map(({ length }) => length));
  const textFits = 6 * longest(cells.map(({ text }) => text)) <= step;
  const color = { condition: { test: 'abs(datum.shade) > 0.55', value: 'white' }, value: '#1c2430' };
  return draw(
    {
      data: { values: cells },
      width: { step },
      height: { step },
      encoding: {
        y: labelled('row', titles?.[0]),
        x: labelled('column', titles?.[1], 7 * longest(labels) <= step ? 0 : -45),
      },
      layer: [
        {
          mark: { type: 'rect', stroke: 'white' },
          encoding: {
            color: {
              field: 'shade',
              type: 'quantitative',
              scale: { ...scale, interpolate: 'rgb' },
              legend: { title: legend, titleFontWeight: 'normal', gradientLength: 120 },
            },
          },
        },
        ...(textFits
          ? [
              {
                mark: { type: 'text', fontSize: step > 40 ? 12 : 10 } as const,
                encoding: { text: { field: 'text' }, color },
              },
            ]
          : []),
      ],
    },
    labels,
  );
}

export function correlationMap(labels: readonly string[], matrix: readonly (number | null)[][]): Promise<Html> {
  const cells = matrix.flatMap((values, row) =>
    values.flatMap((r, column) =>
      r === null ? [] : [{ row, column, shade: r, text: r.toFixed(2).replace('-0.00', '0.00') }],
    ),
  );
  return heatMap({
    labels,
    cells,
    scale: { range: [SHADES.negative, SHADES.none, SHADES.positive], domain: [-1, 0, 1] },
    legend: "Pearson's r",
  });
}

/**
 * Draws the confusion matrix. Shading is normalized by row (true class), so that rare classes are as visible as common
 * ones.
 */
export function confusionMap(
  labels: readonly string[],
  matrix: readonly number[][],
  rowTotals: readonly number[],
): Promise<Html> {
  const cells = matrix.flatMap((counts, row) =>
    counts.map((count, column) => ({
      row,
      column,
      shade: count / (rowTotals[row] || 1),
      text: count > 0 || labels.length < 8 ? String(count) : '',
    })),
  );
  return heatMap({
    labels,
    cells,
    titles: ['true class', 'predicted class'],
    scale: { range: [SHADES.none, SHADES.positive], domain: [0, 1] },
    legend: 'share of true class',
  });
}
