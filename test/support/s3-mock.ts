import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';

const BUCKET = 'shared';

/** The actions of the policy in the manual, which are all that the mock allows. */
const GRANTED = readFileSync(join(__dirname, '../../docs/storage.md'), 'utf8')
  .match(/```json[^`]*```/)[0]
  .match(/(?<=s3:)\w+/g);

function actionOf(method, key, query) {
  if (!key)
    return method === 'PUT' ? 'CreateBucket' : query.has('uploads') ? 'ListBucketMultipartUploads' : 'ListBucket';
  if (method === 'DELETE') return query.has('uploadId') ? 'AbortMultipartUpload' : 'DeleteObject';
  if (method === 'GET') return query.has('uploadId') ? 'ListMultipartUploadParts' : 'GetObject';
  return 'PutObject';
}

const failure = (status, code) => [status, `<Error><Code>${code}</Code><Message>${code}</Message></Error>`];

/** One S3 bucket on loopback, for the faults that a real server does not make on request. It checks no signature. */
export class S3Mock {
  objects = new Map();
  uploads = new Map();
  requests = [];
  /** May return a status with which to refuse a request, or a status and a body. It may also hold the request up. */
  interfere = () => undefined;

  async start() {
    this.server = createServer(async (incoming, response) => {
      const body = Buffer.concat(await incoming.toArray().catch(() => []));
      const { method, headers, socket } = incoming;
      const { pathname, searchParams: query } = new URL(incoming.url, 'http://mock');
      const path = pathname.split('/').slice(1).map(decodeURIComponent);
      const bucket = headers.host.startsWith(`${BUCKET}.`) ? BUCKET : path.shift();
      const key = path.join('/');
      const request = { method, bucket, key, query, headers, body, socket, action: actionOf(method, key, query) };
      this.requests.push(request);
      const refusal = await this.interfere(request);
      const [status, text] =
        (refusal === 403 ? failure(403, 'AccessDenied') : refusal && [refusal].flat()) || this.answer(request);
      response.writeHead(status, { etag: '"tag"' }).end(text);
    });
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    const S3_ENDPOINT = `http://127.0.0.1:${this.server.address().port}`;
    this.settings = { S3_ENDPOINT, S3_BUCKET: BUCKET, S3_ACCESS_KEY: 'access', S3_SECRET_KEY: 'secret' };
  }

  keys(prefix = '') {
    return [...this.objects.keys()].filter((key) => key.startsWith(prefix)).sort();
  }

  stop() {
    this.server.close().closeAllConnections();
  }

  answer({ method, bucket, key, query, body, action }) {
    if (!GRANTED.includes(action)) return failure(403, 'AccessDenied');
    if (bucket !== BUCKET) return failure(404, 'NoSuchBucket');
    if (query.has('uploads')) {
      const id = randomUUID();
      this.uploads.set(id, []);
      return [200, `<InitiateMultipartUploadResult><UploadId>${id}</UploadId></InitiateMultipartUploadResult>`];
    }
    if (query.has('uploadId')) return this.answerForUpload(method, key, query, body);
    if (method === 'GET') return this.objects.has(key) ? [200, this.objects.get(key)] : failure(404, 'NoSuchKey');
    if (method === 'PUT') this.objects.set(key, body);
    else this.objects.delete(key);
    return [method === 'PUT' ? 200 : 204];
  }

  answerForUpload(method, key, query, body) {
    const parts = this.uploads.get(query.get('uploadId'));
    if (!parts) return failure(404, 'NoSuchUpload');
    if (method === 'PUT') {
      parts[query.get('partNumber') - 1] = body;
      return [200];
    }
    if (method === 'POST' && parts.includes(undefined)) return failure(400, 'InvalidPartOrder');
    this.uploads.delete(query.get('uploadId'));
    if (method === 'DELETE') return [204];
    this.objects.set(key, Buffer.concat(parts));
    return [
      200,
      '<CompleteMultipartUploadResult><Location>here</Location><ETag>tag</ETag></CompleteMultipartUploadResult>',
    ];
  }
}
