import { get, go, submit, type Dataset, type Job, type Model, type Page } from './api.js';
import { button, element, field, fill, form, link, note, row, section, table, when, type View } from './dom.js';
import { titleOf } from './job.js';

const PAGE_SIZE = 20;

/** Renders a paginated table, with a button that loads the next page. */
async function list<Item>(
  heading: string,
  path: string,
  headings: string[],
  cellsOf: (item: Item) => unknown[] | false,
): Promise<Node> {
  const body = element('div');
  const rows: unknown[][] = [];
  const load = async (cursor?: string): Promise<void> => {
    const { items, nextCursor } = await get<Page<Item>>(
      `${path}?limit=${PAGE_SIZE}${cursor ? `&cursor=${cursor}` : ''}`,
    );
    const shown = items.map(cellsOf).filter((cells) => cells !== false);
    if (shown.length === 0 && nextCursor) return load(nextCursor);
    rows.push(...shown);
    fill(body, table(headings, rows), nextCursor && note(button('More', () => load(nextCursor))));
  };
  await load();
  return section(heading, body);
}

function uploadForm(): Node {
  const input = element('input', { type: 'file', required: true });
  const upload = async (): Promise<void> => {
    const [file] = input.files ?? [];
    go(`/datasets/${(await submit<Dataset>(`datasets?name=${encodeURIComponent(file.name)}`, file)).id}`);
  };
  return section(
    'Upload a file',
    note('CSV, TSV, Excel, JSON Lines or Parquet. The format and the types are detected.'),
    form('Upload', (send) => row(field('File', input), send), upload),
  );
}

export const showHome: View = async (_, show) =>
  show(
    uploadForm(),
    await Promise.all([
      list<Model>('Models', 'models', ['name', 'newest version', 'target', 'estimator', 'made'], (model) => [
        link(`/models/${model.name}`, model.name),
        model.version,
        model.target,
        model.estimator,
        when(model.createdAt),
      ]),
      list<Dataset>('Datasets', 'datasets', ['name', 'status', 'rows', 'columns', 'made'], (dataset) => [
        link(`/datasets/${dataset.id}`, dataset.name),
        dataset.status,
        dataset.rowCount,
        dataset.columns.length,
        when(dataset.createdAt),
      ]),
      list<Job>(
        'Jobs',
        'jobs',
        ['job', 'status', 'submitted'],
        (job) => job.type !== 'ingest' && [link(`/jobs/${job.id}`, titleOf(job)), job.status, when(job.createdAt)],
      ),
    ]),
  );
