import { gzipSync } from 'node:zlib';
import { parquet, xlsx, zip } from '../../../../../test/support/table-formats.js';
import { expectRefusal, read, sourcePath } from '../../../../../test/support/table-reading.js';
import { limits } from '../../../../shared/limits.js';
import { writeScratchFile } from '../formats/scratch-file.js';

const csv = 'a,b\n1,x\n';
const pack = {
  gzip: gzipSync,
  zip: (content) => zip({ 'data/': '', 'data/table.txt': content, '__MACOSX/data/._table.txt': 'x' }),
};

describe.each(['gzip', 'zip'])('%s', (compression) => {
  it.each([
    ['csv', () => csv.replaceAll(',', '\t')],
    ['jsonl', () => '{"a":1,"b":"x"}'],
    ['parquet', () => parquet("SELECT 1 a, 'x' b")],
    [
      'xlsx',
      () =>
        xlsx([
          ['a', 'b'],
          [1, 'x'],
        ]),
    ],
  ])('may hold %s', async (format, make) => {
    const table = await read(pack[compression](await make()));
    expect(table).toMatchObject({ names: ['a', 'b'], values: [[1], ['x']], dialect: { format, compression } });
  });
});

const altered = zip({ 'a.csv': csv }, 0);
altered.write('2', altered.indexOf('1,x'));

it.each([
  ['bad_archive', zip({ 'README.md': 'x', _SUCCESS: '' }), /only "README.md"/],
  ['bad_archive', zip({ '_delta_log/00.json': '', '_delta_log/01.json': '', 'a.csv': csv }), /Delta table/],
  ['unsupported_format', zip({ 'a.csv': csv, 'b.zip': zip({ 'b.csv': csv }) }), /^In "b.zip".*within an archive/],
  ['bad_archive', zip({}), /no file/],
  ['corrupt_file', gzipSync(csv).subarray(0, -6), /gzip file is damaged/],
  ['corrupt_file', zip({ 'a.csv': csv }).subarray(0, -30), /zip archive is damaged/],
  ['corrupt_file', altered, /checksum/],
  ['unsupported_format', gzipSync(gzipSync(csv)), /within an archive/],
  ['unsupported_format', gzipSync(`${'a.csv'.padEnd(257, '\0')}ustar\0`), /tar archive/],
  ['corrupt_file', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /workbook is damaged or cut short/],
  ['empty_file', gzipSync(''), /empty/],
])('refuses with %s (%#)', async (code, content, message) => {
  await expectRefusal(code, content, {}, message);
});

it('stops unpacking at the limit', async () => {
  const writing = writeScratchFile(sourcePath, (file) => {
    file.bytes = limits.MAX_UNPACKED_MB * 2 ** 20;
    file.writeBytes(Buffer.from('x'));
  });
  await expect(writing).rejects.toMatchObject({ code: 'file_too_large' });
});
