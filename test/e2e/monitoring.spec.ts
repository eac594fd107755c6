import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { eventually, expectProblem } from '../support/client.js';
import { Server } from '../support/server.js';
import { HOME_FEATURES, homes, SLOW_ESTIMATOR, toCsv } from '../support/tables.js';

const [KEY, SECRET] = ['the-admin-key-of-this-test', 'the-webhook-secret-of-this-test'];
const received = [];
const calls = (path) => received.filter(({ url }) => url === path);
const receiver = createServer(async (request, response) => {
  const { url, headers } = request;
  received.push({ url, headers, body: await text(request) });
  const status = url === '/moved' ? 307 : url === '/flaky' && calls(url).length === 1 ? 500 : 204;
  response.writeHead(status, { location: '/elsewhere' }).end();
});
let server, host, spec;

const webhookWhen = (id, holds) =>
  eventually(async () => {
    const { webhook } = (await server.get(`/v1/jobs/${id}`)).body;
    return holds(webhook) && webhook;
  });

beforeAll(async () => {
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  host = `127.0.0.1:${receiver.address().port}`;
  server = new Server({ ADMIN_API_KEY: KEY, WEBHOOK_HOSTS: host, WEBHOOK_SECRET: SECRET, LOG_LEVEL: 'debug' });
  await server.start();
  const { id: datasetId } = await server.upload(toCsv(homes(2000)));
  spec = {
    type: 'train',
    datasetId,
    target: 'band',
    features: HOME_FEATURES,
    model: 'band',
    estimator: { type: 'DecisionTreeClassifier' },
  };
});

afterAll(async () => {
  await server.remove();
  receiver.close();
});

describe('a webhook', () => {
  test('is signed, and sent again after a failure', async () => {
    const job = await server.run({ ...spec, webhook: `http://${host}/flaky` });
    expect(await webhookWhen(job.id, ({ status }) => status !== 'pending')).toEqual({
      status: 'delivered',
      attempts: 2,
      error: null,
    });
    const { headers, body } = calls('/flaky')[1];
    const signature = createHmac('sha256', SECRET)
      .update(`${job.id}.${headers['webhook-timestamp']}.${body}`)
      .digest('base64');
    expect(headers).toMatchObject({ 'webhook-id': job.id, 'webhook-signature': `v1,${signature}` });
    expect(JSON.parse(body)).toMatchObject({ type: 'job.succeeded', data: { id: job.id, result: job.result } });
  });

  test('tells of a cancelled job, and follows no redirect', async () => {
    const { body: job } = await server.post('/v1/jobs', {
      ...spec,
      estimator: SLOW_ESTIMATOR,
      webhook: `http://${host}/moved`,
    });
    await server.post(`/v1/jobs/${job.id}/cancel`);
    expect(await webhookWhen(job.id, ({ attempts }) => attempts > 0)).toMatchObject({
      status: 'pending',
      error: expect.stringContaining('307'),
    });
    expect(JSON.parse(calls('/moved')[0].body).type).toBe('job.cancelled');
    expect(calls('/elsewhere')).toEqual([]);
  });

  test('is refused for a host that is not listed', async () => {
    // The same receiver, under a name that the list lacks.
    const webhook = `http://${host.replace('127.0.0.1', 'localhost')}/unlisted`;
    expectProblem(await server.post('/v1/jobs', { ...spec, webhook }), 422, 'webhook_not_allowed', 'WEBHOOK_HOSTS');
    expectProblem(
      await server.post('/v1/jobs', { ...spec, webhook: `ftp://${host}/` }),
      422,
      'invalid_body',
      'webhook',
    );
  });
});

test('metrics count requests, predictions by model, the queue and job outcomes', async () => {
  await server.predict('band', homes(3));
  const lines = String((await server.get('/metrics')).body).split('\n');
  expect(lines).toEqual(
    expect.arrayContaining([
      'fitserve_http_request_duration_seconds_count{method="POST",route="/v1/models/:ref/predict",status="200"} 1',
      'fitserve_prediction_duration_seconds_count{model="band"} 1',
      'fitserve_predicted_rows_total{model="band"} 3',
      'fitserve_queue_depth{lane="training"} 0',
      'fitserve_jobs_total{type="train",status="succeeded"} 1',
      'fitserve_jobs_total{type="train",status="cancelled"} 1',
    ]),
  );
});

test('logs tie a request to its job, and hold no rows and no keys', async () => {
  const { body: job, headers } = await server.post('/v1/jobs?wait=100', spec, { 'x-request-id': 'my-trace' });
  expect(headers.get('x-request-id')).toBe('my-trace');
  await server.post('/v1/models/band/predict', { rows: [{ ...homes(1)[0], area: 'a-private-value' }] });
  await server.postFile('a,b\n1,a-private-value,3\n4,5\n6,7\n');
  await server.as('a-wrong-key').get('/v1/models');
  await eventually(
    () =>
      server.logs().some(({ status }) => status === 401) &&
      server.logs().some(({ jobId, msg }) => jobId === job.id && msg === 'job ended'),
  );
  expect(server.logs()).toContainEqual(
    expect.objectContaining({ requestId: 'my-trace', jobId: job.id, status: 202, keyId: 'admin' }),
  );
  expect(JSON.stringify(server.logs())).not.toMatch(new RegExp(`${KEY}|${SECRET}|a-private-value|a-wrong-key|harbour`));
});
