import { formatValue, shorten } from '../../shared/figures.js';
import { get, go, openReport, submit, type Dataset, type Job, type Page, type Schemas } from './api.js';
import { button, element, errorNote, field, form, note, row, section, table, warningNotes, type View } from './dom.js';

const EXAMPLE_ROWS = 3;
const MAX_CLASSES = 30;

function trainingForm({ id, columns }: Dataset): Node {
  const options = columns.map(({ name }) => element('option', { value: name }, name));
  const target = element('select', { required: true }, element('option', { value: '' }, 'Choose a column'), options);
  const model = element('input', { placeholder: 'optional' });
  const seconds = element('input', { type: 'number', min: '1', value: '60', required: true });
  const train = async (): Promise<void> => {
    const spec = {
      type: 'tune',
      datasetId: id,
      target: target.value,
      model: model.value.trim() || undefined,
      search: { timeBudgetSeconds: seconds.valueAsNumber },
    };
    go(`/jobs/${(await submit<Job>('jobs', spec)).id}`);
  };
  return section(
    'Train a model',
    form(
      'Train',
      (send) => row(field('Target', target), field('Model name', model), field('Seconds to search', seconds), send),
      train,
    ),
  );
}

function reportRow({ id, columns }: Dataset): Node {
  const options = columns
    .filter(({ distinct }) => distinct > 1 && distinct <= MAX_CLASSES)
    .map(({ name }) => element('option', { value: name }, name));
  const by = element('select', {}, element('option', { value: '' }, 'A likely column'), options);
  return row(
    field('Classes in the report', by),
    button('Open report', () => openReport(`datasets/${id}`, by.value)),
  );
}

export const showDataset: View = async (id, show) => {
  let dataset = await get<Dataset>(`datasets/${id}`);
  const heading = element('h1', {}, dataset.name);
  while (dataset.status === 'processing') {
    if (!show(heading, section('Reading the rows', element('progress')))) return;
    dataset = await get<Dataset>(`datasets/${id}?wait=10`);
  }
  if (dataset.error) return void show(heading, errorNote(dataset.error.message));

  const { items } = await get<Page<Schemas['Row']>>(`datasets/${id}/rows?limit=${EXAMPLE_ROWS}`);
  const examples = (name: string): string => items.map((values) => shorten(String(values[name] ?? '–'), 24)).join(', ');
  const columns = dataset.columns.map(({ name, type, missing, distinct }) => [
    name,
    type,
    missing,
    distinct,
    examples(name),
  ]);
  show(
    heading,
    note(`${formatValue(dataset.rowCount)} rows and ${formatValue(columns.length)} columns`),
    reportRow(dataset),
    warningNotes(dataset.warnings),
    trainingForm(dataset),
    section('Columns', table(['name', 'type', 'missing', 'distinct', 'first values'], columns)),
  );
};
