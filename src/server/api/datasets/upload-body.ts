import { Busboy } from '@fastify/busboy';
import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { limits, theLimit } from '../../../shared/limits.js';
import { MEGABYTE } from '../../platform/settings/config.js';
import { Problem } from '../../platform/errors/problem.js';

const FORM_LIMITS = { fields: 32, files: 1, fieldSize: 2 ** 20 };

export interface Upload {
  fileName?: string;
  sizeBytes: number;
  /** The multipart form's other fields, which are treated as query parameters. */
  fields: Record<string, string>;
}

type Save = (content: Readable) => Promise<void>;

const interrupted = (): Problem =>
  new Problem(400, 'upload_interrupted', 'The upload ended before its last byte. Send it again.');
const badForm = (detail: string): Problem => new Problem(400, 'invalid_form', detail);

function checkSize(bytes: number): void {
  if (bytes > limits.MAX_UPLOAD_MB * MEGABYTE)
    throw new Problem(
      413,
      'upload_too_large',
      `The file is over ${theLimit('MAX_UPLOAD_MB')}. Compress it, or upload a sample.`,
    );
}

/**
 * Streams `source` to `save` and returns its size in bytes. It reads the first chunk beforehand, to reject an empty
 * file.
 */
async function saveCounted(source: Readable, save: Save): Promise<number> {
  let sizeBytes = 0;
  async function* chunks(): AsyncGenerator<Buffer, void> {
    try {
      // The request is not destroyed when the store fails, because the client must still get the error response.
      for await (const chunk of source.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
        checkSize((sizeBytes += chunk.length));
        if (chunk.length > 0) yield chunk;
      }
    } catch (error) {
      throw error instanceof Problem ? error : interrupted();
    }
  }
  const rest = chunks();
  const first = await rest.next();
  if (first.done) throw new Problem(422, 'empty_file', 'The file is empty. Send one with curl -F file=@data.csv.');
  async function* all(head: Buffer): AsyncGenerator<Buffer> {
    yield head;
    yield* rest;
  }
  // The listener keeps an early error from being unhandled. The store still sees the error when it starts to read.
  await save(Readable.from(all(first.value), { objectMode: false }).on('error', () => undefined));
  return sizeBytes;
}

function openForm(contentType: string): InstanceType<typeof Busboy> {
  try {
    return new Busboy({ headers: { 'content-type': contentType }, limits: FORM_LIMITS });
  } catch {
    throw badForm('The multipart content type has no boundary. With curl -F, do not set the content-type header.');
  }
}

async function receiveForm(request: IncomingMessage, contentType: string, save: Save): Promise<Upload> {
  const form = openForm(contentType);
  const fields = new Map<string, string>();
  let file: { name: string; content: Readable; saved: Promise<number> } | undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      form.on('field', (name, value) => fields.set(name, value));
      form.on('file', (field, content, name) => {
        content.on('error', () => undefined);
        if (field !== 'file')
          return reject(badForm(`The file is in the field ${JSON.stringify(field)}. Name the field "file".`));
        file = { name, content, saved: saveCounted(content, save) };
        file.saved.catch(reject);
      });
      form.on('filesLimit', () => reject(badForm('The form has more than one file. Upload each by itself.')));
      form.on('fieldsLimit', () => reject(badForm(`The form has more than ${FORM_LIMITS.fields} fields.`)));
      form.on('error', () => reject(badForm('The multipart body is malformed or cut short.')));
      form.on('finish', resolve);
      finished(request).catch(() => reject(interrupted()));
      request.pipe(form);
    });
  } catch (error) {
    request.unpipe(form);
    file?.content.destroy(new Error('The form was refused.'));
    await file?.saved.catch(() => undefined);
    throw error;
  }
  if (!file) throw badForm('The form has no file. With curl, write -F file=@data.csv, with the @.');
  return { fileName: file.name, sizeBytes: await file.saved, fields: Object.fromEntries(fields) };
}

/** Streams the multipart field `file`, or else the raw body, to `save`. When this rejects, `save` has ended. */
export async function receiveUpload(request: IncomingMessage, save: Save): Promise<Upload> {
  const contentType = request.headers['content-type'] ?? '';
  try {
    checkSize(Number(request.headers['content-length'] ?? 0));
    if (/^multipart\/form-data/i.test(contentType)) return await receiveForm(request, contentType, save);
    return { sizeBytes: await saveCounted(request, save), fields: {} };
  } finally {
    // The rest of the body is drained, because a client that is still sending does not read the response.
    request.resume();
  }
}
