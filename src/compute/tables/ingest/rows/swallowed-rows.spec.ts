import { expectRefusal, range, read } from '../../../../../test/support/table-reading.js';
import { parseRows } from '../parse-rows.js';

const notes = { 5: '"Unclosed start', 80: 'a screen of 15"' };
const tsv = `id\tnote\tn\n${range(100, (at) => `${at + 1}\t${notes[at + 1] ?? 'some words'}\t7\n`).join('')}`;
const ditto = 'id,height,note\n1,170,"\n2,180,ok\n3,175,ok\n4,160,"\n5,150,fine';

it.each([
  ['6 to 81', tsv, 100],
  ['2 to 5', ditto, 5],
  ['2 to 3', 'who,note\nAnn,"big\nBo,15"\n', 2],
])('warns of stray quotes on lines %s, which quote=none reads as text', async (lines, file, rowCount) => {
  const { messages, dialect } = await read(file);
  expect(messages.rows_in_quotes).toMatch(new RegExp(`${lines}\\..*quote=none`));
  expect(dialect.quote).toBe('double');
  const table = await read(file, { quote: 'none' });
  expect(table).toMatchObject({ rowCount, dialect: { quote: 'none' } });
  expect(parseRows(Buffer.from(file), table).rows).toHaveLength(rowCount);
});

it.each([
  'id,text\n1,"Well,then\nfine,thanks"\n2,b\n',
  'id,text\n1,"Hello\nworld,again"\n2,b\n',
  'who,address\nAnn,"1 Main St\nDover, Kent"\nBo,none\n',
  'text\n"one\ntwo\nthree"\nfour\n',
])('does not warn of the text in %j', async (file) => {
  expect((await read(file)).codes).not.toContain('rows_in_quotes');
});

it('names the option when a quote is never closed', async () => {
  await expectRefusal('unclosed_quote', 'a,b\n1,"x\n2,y\n', {}, /quote=none/);
});
