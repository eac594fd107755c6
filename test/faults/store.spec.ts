import { Readable } from 'node:stream';
import { Client } from 'minio';
import { v7 } from 'uuid';
import { newId } from '../../src/platform/ids.js';
import { objectKeys } from '../../src/platform/store/object-store.js';
import { S3Store } from '../../src/platform/store/s3-store.js';

const { TEST_S3_ENDPOINT, TEST_S3_KEY } = process.env;
const endpoint = new URL(TEST_S3_ENDPOINT);
const bucket = newId();
const access = { accessKey: TEST_S3_KEY, secretKey: TEST_S3_KEY, region: 'us-east-1' };
const store = new S3Store({ endpoint, bucket, ...access }, { folder: 'unused', maxBytes: 1 });
const client = new Client({ endPoint: endpoint.hostname, port: Number(endpoint.port), useSSL: false, ...access });

beforeAll(() => store.ensureBucket());

test('an upload that began days ago is aborted, and one of today is not', async () => {
  const [stale, recent] = [v7({ msecs: Date.now() - 48 * 3_600_000 }), newId()].map(objectKeys.upload);
  for (const key of [stale, recent]) await client.initiateNewMultipartUpload(bucket, key, {});
  await store.abortStaleUploads();
  const open = await client.listIncompleteUploads(bucket, '', true).toArray();
  expect(open.map(({ key }) => key)).toEqual([recent]);
});

test('uploads that end during a sweep neither fail it nor are lost', async () => {
  const keys = Array.from({ length: 30 }, () => objectKeys.upload(newId()));
  let isUploading = true;
  const upload = async () => {
    for (const key of keys) await store.put(key, Readable.from([Buffer.from(key)]));
  };
  const sweep = async () => {
    while (isUploading) await store.abortStaleUploads();
  };
  await Promise.all([upload().finally(() => (isUploading = false)), sweep()]);
  expect((await store.list('uploads')).map(({ key }) => key)).toEqual(keys);
});
