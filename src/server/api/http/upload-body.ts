import { Busboy } from '@fastify/busboy';
import type { IncomingHttpHeaders } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { SentFile } from '../../../compute/tables/ingest/files/unpack.js';
import { charsetOf } from '../../../compute/tables/ingest/formats/sent-text.js';
import { limits, theLimit } from '../../../shared/limits.js';
import { MEGABYTE } from '../../platform/settings/config.js';
import { Problem } from '../../platform/errors/problem.js';

const FORM_LIMITS = { fields: 32, files: 1000, fieldSize: 2 ** 20 };
const MAX_PATH_LENGTH = 1024;

export interface Upload {
  fileName?: string;
  sizeBytes: number;
  /** If a form has several files, they are saved end to end, in this order. */
  files?: SentFile[];
  charset?: string;
  /** The multipart form's other fields, which are treated as query parameters. */
  fields: Record<string, string>;
}

type Save = (content: Readable) => Promise<void>;

const interrupted = (): Problem =>
  new Problem(400, 'upload_interrupted', 'The upload ended before its last byte. Send it again.');
const badForm = (detail: string): Problem => new Problem(400, 'invalid_form', detail);

/** Makes a file's name fit for messages and for the database. */
export function printable(fileName: string | undefined, length: number): string {
  return (fileName ?? '')
    .slice(0, length)
    .replace(/[\p{Cc}\p{Cs}]/gu, '')
    .trim();
}

export const isForm = (contentType = ''): boolean => /^multipart\/form-data/i.test(contentType);

function checkSize(bytes: number): void {
  if (bytes > limits.MAX_UPLOAD_MB * MEGABYTE)
    throw new Problem(
      413,
      'upload_too_large',
      `The upload is over ${theLimit('MAX_UPLOAD_MB')}. Compress it, or upload a sample.`,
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
    return new Busboy({ headers: { 'content-type': contentType }, limits: FORM_LIMITS, preservePath: true });
  } catch {
    throw badForm('The multipart content type has no boundary. With curl -F, do not set the content-type header.');
  }
}

async function receiveForm(body: Readable, contentType: string, save: Save): Promise<Upload> {
  const form = openForm(contentType);
  const fields = new Map<string, string>();
  const files: SentFile[] = [];
  const contents = new PassThrough({ objectMode: true }).on('error', () => undefined);
  let current: Readable | undefined;
  let saved: Promise<number> | undefined;
  async function* joined(): AsyncGenerator<Buffer> {
    let at = 0;
    for await (current of contents as AsyncIterable<Readable>) {
      const file = files[at++];
      for await (const chunk of current as AsyncIterable<Buffer>) {
        file.sizeBytes += chunk.length;
        yield chunk;
      }
    }
  }
  try {
    await new Promise<void>((resolve, reject) => {
      form.on('field', (name, value) => fields.set(name, value));
      form.on('file', (field, content, name: string | undefined) => {
        content.on('error', () => undefined);
        if (field !== 'file')
          return reject(badForm(`The file is in the field ${JSON.stringify(field)}. Name the field "file".`));
        files.push({ name: printable(name, MAX_PATH_LENGTH).replaceAll('\\', '/'), sizeBytes: 0 });
        contents.write(content);
        if (saved) return;
        const all = Readable.from(joined(), { objectMode: false }).on('error', () => undefined);
        (saved = saveCounted(all, save)).catch(reject);
      });
      form.on('filesLimit', () => reject(badForm(`The form has more than ${FORM_LIMITS.files} files. Send a zip.`)));
      form.on('fieldsLimit', () => reject(badForm(`The form has more than ${FORM_LIMITS.fields} fields.`)));
      form.on('error', () => reject(badForm('The multipart body is malformed or cut short.')));
      form.on('finish', resolve);
      finished(body).catch(() => reject(interrupted()));
      body.pipe(form);
    });
  } catch (error) {
    body.unpipe(form);
    for (const stream of [contents, current]) stream?.destroy(new Error('The form was refused.'));
    await saved?.catch(() => undefined);
    throw error;
  }
  if (!saved) throw badForm('The form has no file. With curl, write -F file=@data.csv, with the @.');
  contents.end();
  return {
    fileName: files[0].name.split('/').at(-1),
    sizeBytes: await saved,
    files: files.length > 1 ? files.map((file, at) => ({ ...file, name: file.name || `file ${at + 1}` })) : undefined,
    fields: Object.fromEntries(fields),
  };
}

/** Streams the multipart fields `file`, or else the raw body, to `save`. When this rejects, `save` has ended. */
export async function receiveUpload(body: Readable, headers: IncomingHttpHeaders, save: Save): Promise<Upload> {
  const contentType = headers['content-type'] ?? '';
  try {
    checkSize(Number(headers['content-length'] ?? 0));
    if (isForm(contentType)) return await receiveForm(body, contentType, save);
    return { sizeBytes: await saveCounted(body, save), charset: charsetOf(contentType), fields: {} };
  } finally {
    // The rest of the body is drained, because a client that is still sending does not read the response.
    body.resume();
  }
}
