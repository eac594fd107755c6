import { formatShare, formatValue } from '../../shared/figures.js';
import { get, openReport, submit, type Model, type Page, type Schemas } from './api.js';
import {
  button,
  element,
  field,
  fill,
  form,
  link,
  note,
  row,
  section,
  table,
  warningNotes,
  when,
  type Child,
  type View,
} from './dom.js';

const SHOWN_CLASSES = 5;

function answerOf(
  target: string,
  { model, predictions: [{ prediction, probabilities }], warnings = [] }: Schemas['Predictions'],
): Child {
  const likeliest = Object.entries(probabilities ?? {})
    .sort(([, a], [, b]) => b - a)
    .slice(0, SHOWN_CLASSES);
  const shares = likeliest.map(([label, share]) => `${formatShare(share)} for ${label}`).join(', ');
  return [
    element(
      'p',
      { className: 'answer' },
      `${target}: `,
      element('strong', {}, probabilities ? String(prediction) : formatValue(prediction)),
    ),
    note(shares && `${shares}. `, `From ${model.name}@${model.version}.`),
    warningNotes(warnings),
  ];
}

type Input = HTMLInputElement | HTMLTextAreaElement;

function inputFor(type: string | undefined, value: string): Input {
  const shared = { placeholder: 'missing', title: type };
  if (type === 'text') return element('textarea', { ...shared, value });
  return element('input', {
    ...shared,
    ...((type === 'number' || type === 'integer') && { type: 'number', step: 'any' }),
    value,
  });
}

/** Numeric inputs are sent as JSON numbers, because a string would be parsed with the training file's decimal mark. */
const valueIn = ({ type, value }: Input): string | number =>
  type === 'number' && value !== '' ? Number(value) : value;

/** Builds the prediction form, prefilled with the training dataset's first row if that dataset still exists. */
async function predictionForm({ name, version, target, signature, datasetId }: Model): Promise<Node> {
  const page = await get<Page<Schemas['Row']>>(`datasets/${datasetId}/rows?limit=1`).catch(() => undefined);
  const example = new Map(Object.entries(page?.items.at(0) ?? {}));
  const types = new Map([...signature.numbers, ...signature.strings].map((input) => [input.name, input.type]));
  const columns = [...new Set([...example.keys(), ...types.keys()])].filter((column) => types.has(column));
  const inputs = columns.map((column) => inputFor(types.get(column), String(example.get(column) ?? '')));
  const answer = element('div', { role: 'status' });
  const predict = async (): Promise<void> => {
    fill(answer);
    const rows = [Object.fromEntries(columns.map((column, at) => [column, valueIn(inputs[at])]))];
    fill(answer, answerOf(target, await submit(`models/${name}@${version}/predict`, { rows })));
  };
  const fields = element(
    'div',
    { className: 'fields' },
    columns.map((column, at) => field(column, inputs[at])),
  );
  return section(
    'Try a prediction',
    note(`${columns.length} columns. An empty field is a missing value.`),
    form('Predict', (send) => [fields, send], predict),
    answer,
  );
}

async function versionsOf({ name, spec }: Model): Promise<Node> {
  const metric = spec.metric as keyof Model['metrics'];
  const body = element('div');
  const load = async ({ warnings = [] }: Partial<Schemas['Alias']> = {}): Promise<void> => {
    const { items } = await get<Page<Model>>(`models/${name}/versions`);
    const promote = (version: number): Node =>
      button('Promote', () =>
        submit<Schemas['Alias']>(`models/${name}/aliases/production`, { version }, 'PUT').then(load),
      );
    const rows = items.map(({ version, aliases, estimator, metrics, metricsOn, createdAt }) => [
      link(`/models/${name}@${version}`, `${name}@${version}`),
      aliases.join(', '),
      estimator,
      metrics[metric],
      metricsOn,
      when(createdAt),
      aliases.includes('production') ? '' : promote(version),
    ]);
    fill(body, warningNotes(warnings), table(['version', 'aliases', 'estimator', metric, 'on rows', 'made', ''], rows));
  };
  await load();
  return section(
    'Versions',
    note(`Callers of ${name} get the version that was promoted to production, or else the newest.`),
    body,
  );
}

export const showModel: View = async (ref, show) => {
  const model = await get<Model>(`models/${ref}`);
  show(
    element('h1', {}, `${model.name}@${model.version}`),
    note(`${model.estimator} for ${model.target}, from `, link(`/jobs/${model.jobId}`, 'this job')),
    row(button('Open report', () => openReport(`jobs/${model.jobId}`))),
    await Promise.all([predictionForm(model), versionsOf(model)]),
  );
};
