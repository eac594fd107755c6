import { logger, None, parse, View } from 'vega';
import { compile, type Config, type TopLevelSpec } from 'vega-lite';
import { shorten } from '../../../shared/figures.js';
import { Html } from './html.js';

export const COLORS = { main: '#3572b0', light: '#a9c6e4', accent: '#d9730d', muted: '#8a95a3' };
export const ROW_HEIGHT = 18;
const LABEL_LENGTH = 26;

const CONFIG: Config = {
  font: 'system-ui, sans-serif',
  view: { stroke: null },
  mark: { color: COLORS.main, aria: false },
  axis: {
    labelColor: '#3d4754',
    titleColor: '#5a6675',
    titleFontWeight: 'normal',
    gridColor: '#edf0f3',
    domainColor: '#c4ccd5',
    tickColor: '#c4ccd5',
    labelFontSize: 11,
    labelLimit: 0,
  },
  axisQuantitative: { tickCount: 5, labelFlush: true },
};

/**
 * Renders a Vega-Lite chart as inline SVG. User text never becomes a field name, key or expression: marks are placed by
 * index, and an axis made by `labelled` looks the index up in `labels`.
 */
export async function draw(spec: TopLevelSpec, labels: readonly string[] = []): Promise<Html> {
  const compiled = compile({ ...spec, config: CONFIG, background: 'transparent' }, { logger: logger(None) }).spec;
  const signal = { name: 'labels', value: labels.map((label) => shorten(label, LABEL_LENGTH)) };
  const view = new View(parse({ ...compiled, signals: [signal, ...(compiled.signals ?? [])] }), { renderer: 'none' });
  return new Html(await view.toSVG().finally(() => view.finalize()));
}

export function labelled(field: string, title: string | null = null, labelAngle = 0) {
  return {
    field,
    type: 'ordinal',
    axis: { title, labelExpr: 'labels[datum.value]', labelAngle, ticks: false, domain: false, labelPadding: 6 },
  } as const;
}

/** Returns a quantitative axis encoding. Tick labels from 10,000 up use SI prefixes, as in 1.2M. */
export function quantity(
  field: string,
  title: string | null,
  scale: { zero?: boolean; domain?: number[]; type?: 'log' | 'linear'; padding?: number; nice?: boolean } = {
    zero: false,
  },
) {
  const labelExpr = `abs(datum.value) >= 1e4 ? format(datum.value, '.7~s') : format(datum.value, '.8~g')`;
  return {
    field,
    type: 'quantitative',
    scale,
    axis: { title, labelExpr, labelOverlap: true, labelSeparation: 6 },
  } as const;
}
