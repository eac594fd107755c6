import { once } from 'node:events';
import { request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { expectProblem } from '../support/client.js';
import { useServer } from '../support/server.js';
import { homes, toCsv } from '../support/tables.js';

const server = useServer();
const csv = toCsv(homes(50));
const postRaw = (body, query = '', headers = {}) =>
  server.request('POST', `/v1/datasets?wait=100&${query}`, { body, headers });
const countDatasets = async () => (await server.get('/v1/datasets')).body.items.length;

function form(...entries) {
  const body = new FormData();
  for (const entry of entries) body.append(...entry);
  return body;
}

test.each(['text/csv', 'application/x-www-form-urlencoded', 'application/json'])(
  'a raw body is the file, even as %s',
  async (type) => {
    const { status, headers, body } = await postRaw(csv, 'name=homes', { 'content-type': type });
    expect(body).toMatchObject({ name: 'homes', status: 'ready', rowCount: 50, lineage: { sizeBytes: csv.length } });
    expect([status, headers.get('location')]).toEqual([202, `/v1/datasets/${body.id}`]);
    expect((await server.get(`/v1/jobs/${body.jobId}`)).body).toMatchObject({
      status: 'succeeded',
      result: { datasetId: body.id },
    });
  },
);

test.each([
  ['/v1/datasets', 'upload'],
  ['/v1/datasets/my%20homes.csv', 'my homes.csv'],
])('PUT %s, as curl -T sends it, is an upload too', async (path, name) => {
  const { body } = await server.request('PUT', `${path}?wait=100`, { body: Buffer.from(csv) });
  expect(body).toMatchObject({ name, status: 'ready', rowCount: 50 });
});

test('a file of several store parts arrives whole', async () => {
  const lines = csv.slice(csv.indexOf('\n') + 1);
  const { rowCount } = await server.upload(csv + lines.repeat(10_000));
  expect(rowCount).toBe(50 * 10_001);
});

test("a form's other fields are options", async () => {
  const { body } = await postRaw(
    form(['name', 'zips'], ['file', new Blob(['zip\n1000\n2000\n']), 'a.csv'], ['types', 'zip:category']),
  );
  expect(body).toMatchObject({ name: 'zips', columns: [{ name: 'zip', type: 'category' }] });
});

test('several files are one dataset', async () => {
  const long = csv + csv.slice(csv.indexOf('\n') + 1).repeat(2000);
  const files = { _SUCCESS: '', 'year=2024/b.csv': long, 'year=2023/a.csv': gzipSync(csv), 'year=2022/c.csv': '' };
  const { body } = await postRaw(
    form(...Object.entries(files).map(([name, text]) => ['file', new Blob([text]), name])),
  );
  expect(body).toMatchObject({ rowCount: 50 * 2002, dialect: { files: 2 }, warnings: [{ code: 'files_combined' }] });
  expect((await server.get(`/v1/datasets/${body.id}/rows?limit=1`)).body.items).toMatchObject([{ year: 2024 }]);
});

test.each([
  ['windows-1250', Buffer.from('a3f3649f', 'hex')],
  ['iso-8859-1', Buffer.from('Łódź')],
])('the charset %s applies unless the text is UTF-8', async (charset, name) => {
  const content = Buffer.concat([name, Buffer.from('\n1\n2\n')]);
  const { body } = await postRaw(content, '', { 'content-type': `text/csv; charset=${charset}` });
  expect(body).toMatchObject({ columns: [{ name: 'Łódź' }], warnings: [] });
});

test('a repeated Idempotency-Key gives the first dataset', async () => {
  const before = await countDatasets();
  const answers = await Promise.all([1, 2, 3].map(() => postRaw(csv, '', { 'idempotency-key': 'once' })));
  expect(new Set(answers.map(({ body }) => `${body.id} ${body.status}`))).toEqual(
    new Set([`${answers[0].body.id} ready`]),
  );
  expect(await countDatasets()).toBe(before + 1);
});

test('a file that cannot be read fails its dataset, and a job on it says why', async () => {
  const { body } = await server.postFile('a,b\n1,2\n3,4\n5,6,7\n8,9\n');
  expect(body).toMatchObject({
    status: 'failed',
    rowCount: null,
    error: { message: expect.stringMatching(/line 4/i) },
  });
  expectProblem(
    await server.post('/v1/jobs', { type: 'tune', datasetId: body.id, target: 'a' }),
    409,
    'dataset_failed',
    body.error.message,
  );
});

describe('a refused upload makes no dataset', () => {
  const file = new Blob([csv]);
  let before;
  beforeEach(async () => (before = await countDatasets()));
  afterEach(async () => expect(await countDatasets()).toBe(before));

  test.each([
    ['an empty file', () => server.postFile(''), 422, 'empty_file', 'empty'],
    ['an empty body', () => postRaw(''), 422, 'empty_file', 'empty'],
    ['a forgotten @', () => postRaw(form(['file', 'data.csv'])), 400, 'invalid_form', '@'],
    ['another field', () => postRaw(form(['data', file, 'a.csv'])), 400, 'invalid_form', '"data"'],
    [
      'a second file in another field',
      () => postRaw(form(['file', file, 'a.csv'], ['more', file, 'b.csv'])),
      400,
      'invalid_form',
      '"more"',
    ],
    ['too many files', () => postRaw(form(...Array(1001).fill(['file', file, 'a.csv']))), 400, 'invalid_form', 'zip'],
    [
      'a misspelled option',
      () => server.postFile(csv, 'delimeter=;'),
      400,
      'invalid_query',
      'Did you mean "delimiter"?',
    ],
    ['no boundary', () => postRaw(csv, '', { 'content-type': 'multipart/form-data' }), 400, 'invalid_form', 'boundary'],
  ])('%s', async (_, send, status, code, mention) => {
    expectProblem(await send(), status, code, mention);
  });

  const partHead = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n';

  test('a form that is cut short', async () => {
    const { status } = await postRaw(partHead + csv, '', { 'content-type': 'multipart/form-data; boundary=b' });
    expect(status).toBe(400);
  });

  test.each([
    ['text/csv', csv],
    ['multipart/form-data; boundary=b', partHead + csv],
  ])('a dropped connection, as %s', async (type, start) => {
    const upload = request(`${server.origin}/v1/datasets`, {
      method: 'POST',
      headers: { 'content-type': type, 'content-length': 1e6 },
    });
    await new Promise((resolve) => upload.write(start, resolve));
    await countDatasets();
    await once(upload.destroy(), 'error');
    expect((await server.get('/health/ready')).body).toEqual({ status: 'ok' });
    expect(server.processes[0].output.stderr).toBe('');
  });
});
