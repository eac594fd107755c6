import { isUtf8 } from 'node:buffer';
import type { Warning } from '../../../../shared/codes/codes.js';
import { TableError } from '../../errors.js';
import { type ByteSource, firstChunk } from './byte-source.js';
import { guessEncoding } from './guess-encoding.js';

export interface DecodedText {
  encoding: string;
  /** The text as valid UTF-8, without a byte-order mark. */
  source: ByteSource;
  warnings: Warning[];
}

/** These magic numbers are matched against the file's first bytes, decoded as Latin-1. */
/* eslint-disable no-control-regex */
const OTHER_FORMATS: [RegExp, string][] = [
  [/^\x1f\x8b/, 'gzip data'],
  [/^PK(\x03\x04|\x05\x06)/, 'a zip archive or an Excel workbook'],
  [/^PAR1\x15/, 'a Parquet file'],
  [/^\xd0\xcf\x11\xe0/, 'an Excel workbook'],
  [/^%PDF-/, 'a PDF document'],
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, 'UTF-32 text'],
  [/^(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml)/i, 'HTML or XML'],
];
const CONTROL_CHARACTERS = /[\x02-\x08\x0e-\x19]/g;
/* eslint-enable no-control-regex */
const PROBE_BYTES = 4096;
const BYTE_ORDER_MARK = Buffer.from('\ufeff');

export function unsupported(kind: string): TableError {
  return new TableError('unsupported_format', `The file is ${kind}, not delimited text. Save it as CSV in UTF-8.`);
}

function markedEncoding(probe: string): string | undefined {
  if (probe.startsWith('\xef\xbb\xbf')) return 'utf-8';
  if (probe.startsWith('\xff\xfe')) return 'utf-16le';
  return probe.startsWith('\xfe\xff') ? 'utf-16be' : undefined;
}

/**
 * Detects UTF-16 without a byte-order mark. ASCII characters then have a zero byte, always at even or always at odd
 * offsets.
 */
function unmarkedUtf16(probe: string): string | undefined {
  const zeros = [0, 0];
  for (let index = 0; index < probe.length; index++) if (probe[index] === '\0') zeros[index % 2]++;
  if (Math.max(...zeros) < probe.length / 10 || Math.min(...zeros) > Math.max(...zeros) / 10) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** Re-chunks a byte stream so that no UTF-8 character is split between chunks. */
function* wholeCharacters(source: ByteSource): Iterable<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for (const chunk of source()) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    let end = bytes.length;
    while (end > 0 && end > bytes.length - 3 && bytes[end - 1] >> 6 === 0b10) end--;
    end = end > 0 && bytes[end - 1] >= 0xc0 ? end - 1 : bytes.length;
    yield bytes.subarray(0, end);
    rest = bytes.subarray(end);
  }
  yield rest;
}

function isAllUtf8(source: ByteSource): boolean {
  for (const bytes of wholeCharacters(source)) if (!isUtf8(bytes)) return false;
  return true;
}

/**
 * Finds the first line with invalid UTF-8. Legacy code pages rarely form valid multi-byte sequences, so a majority of
 * valid ones means a corrupt UTF-8 file.
 */
function inspectInvalidUtf8(source: ByteSource): { line: number; mostlyUtf8: boolean } {
  let [line, valid, invalid] = [1, 0, 0];
  for (const bytes of wholeCharacters(source)) {
    for (const [character] of bytes.toString().matchAll(/[\n\x80-\uffff]/g)) {
      if (character === '\ufffd') invalid++;
      else if (character !== '\n') valid++;
      else if (invalid === 0) line++;
    }
    if (invalid > 1000) break;
  }
  return { line, mostlyUtf8: valid >= invalid };
}

function transcode(source: ByteSource, encoding: string): ByteSource {
  return function* () {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // The `stream` option is required: without it, Node 20 decodes Windows-1252 as Latin-1 and loses € and curly
    // quotes.
    const decode = (chunk?: Buffer) => {
      try {
        return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
      } catch {
        throw new TableError('bad_encoding', `The file is not valid ${encoding}. Name its encoding with encoding=.`);
      }
    };
    for (const chunk of source()) yield decode(chunk);
    yield decode();
  };
}

function withoutMark(source: ByteSource): ByteSource {
  return function* () {
    let first = true;
    for (const chunk of source()) {
      yield first && chunk.subarray(0, 3).equals(BYTE_ORDER_MARK) ? chunk.subarray(3) : chunk;
      first = false;
    }
  };
}

function decode(source: ByteSource, known: string | undefined, expected: string | undefined): DecodedText {
  if (known && known !== 'utf-8') return { encoding: known, source: transcode(source, known), warnings: [] };
  if (isAllUtf8(source)) return { encoding: 'utf-8', source: withoutMark(source), warnings: [] };
  const { line, mostlyUtf8 } = inspectInvalidUtf8(source);
  const advice = 'name the encoding with the encoding option, such as encoding=windows-1250 or encoding=shift_jis';
  if (known || mostlyUtf8) {
    throw new TableError('bad_encoding', `Line ${line} is not valid UTF-8. Mend it, or ${advice}.`);
  }
  const guess = guessEncoding(source, expected);
  const message = `Line ${line} is not UTF-8, so the file was read as ${guess}. If letters look wrong, ${advice}.`;
  return { encoding: guess, source: transcode(source, guess), warnings: [{ code: 'encoding_guessed', message }] };
}

/**
 * Detects the encoding and transcodes to UTF-8. A byte-order mark overrides `encoding`. If there is neither and the
 * text is not UTF-8, the encoding is guessed, and `expected` is the first guess.
 */
export function decodeText(source: ByteSource, encoding?: string, expected?: string): DecodedText {
  const probe = firstChunk(source).toString('latin1', 0, PROBE_BYTES);
  const format = OTHER_FORMATS.find(([signature]) => signature.test(probe));
  if (format) throw unsupported(format[1]);
  const known = markedEncoding(probe) ?? encoding ?? unmarkedUtf16(probe);
  const controls = probe.match(CONTROL_CHARACTERS)?.length ?? 0;
  if (!known?.startsWith('utf-16') && controls > probe.length / 25) throw unsupported('binary data');
  const text = decode(source, known, expected);
  const start = firstChunk(text.source).toString('latin1', 0, PROBE_BYTES);
  if (start.includes('\0')) {
    throw unsupported(`binary data (line ${start.slice(0, start.indexOf('\0')).split('\n').length} has a NUL byte)`);
  }
  return text;
}
