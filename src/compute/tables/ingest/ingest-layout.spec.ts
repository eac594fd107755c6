import { read } from '../../../../test/support/table-reading.js';
import { parseRows } from './parse-rows.js';

describe('the form of a file', () => {
  const plain = 'name,size\nZoë €,1.5\nBo,2\n';
  it.each([
    ['a byte-order mark', `\ufeff${plain}`, []],
    ['UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le'), []],
    ['UTF-16 big-endian without a mark', Buffer.from(plain, 'utf16le').swap16(), []],
    ['Windows-1252', Buffer.from(plain.replace('€', '\x80'), 'latin1'), ['encoding_guessed']],
    ['semicolons and decimal commas', 'name;size\nZoë €;1,5\nBo;2', []],
    ['tabs', plain.replaceAll(',', '\t'), []],
    ['pipes', plain.replaceAll(',', '|'), []],
    ['a sep= line', `sep=:\n${plain.replaceAll(',', ':')}`, []],
    ['mixed line ends', 'name,size\rZoë €,1.5\r\nBo,2\n\n', []],
    ['titles', `Sizes\nAs of "May\n\n${plain}`, ['title_skipped']],
    ['a padded title', `Sizes,\n,\n${plain}`, ['title_skipped']],
    ['blank rows', 'name,size\n\nZoë €,1.5\n,\nBo,2\n', ['blank_rows_skipped']],
    ['empty trailing columns', plain.replaceAll('\n', ',,\n'), []],
    ['spaces', ' name , size\n "Zoë €" , 1.5 \nBo\u00a0,2\n', []],
    ['a repeated header', 'name,size\nZoë €,1.5\nname,size\nBo,2\n', ['repeated_headers_skipped']],
  ])('reads %s', async (_, content, codes) => {
    const values = [
      ['Zoë €', 'Bo'],
      [1.5, 2],
    ];
    expect(await read(content)).toMatchObject({ names: ['name', 'size'], values, codes });
    const { rows } = parseRows(Buffer.from(content), { names: ['name', 'size'], dialect: null });
    expect(rows.filter(([name]) => name !== '')).toHaveLength(2);
  });

  it('keeps quotes and line breaks in values', async () => {
    const { values } = await read('x,n\n"a ""b""\r\nc",1\n"Big" Joe,2\n5" disk,3\n"a \\"b\\" c",4\n');
    expect(values[0]).toEqual(['a "b"\r\nc', '"Big" Joe', '5" disk', 'a "b" c']);
  });

  it('treats names as data', async () => {
    const { names } = await read('a,A,a,,__proto__,"x""; --",a_2\n1,2,3,4,5,6,7\n');
    expect(names).toEqual(['a', 'A', 'a_3', 'column4', '__proto__', 'x"; --', 'a_2']);
  });

  it('tells a header from a row', async () => {
    expect(await read('5,x\n7,y\n')).toMatchObject({
      names: ['column1', 'column2'],
      rowCount: 2,
      codes: ['no_header'],
    });
    expect(await read('5,x\n7,y\n', { columns: 'n,w' })).toMatchObject({ names: ['n', 'w'], rowCount: 2, codes: [] });
    expect((await read('land,2019,2020\nPeru,5,9\n')).names).toEqual(['land', '2019', '2020']);
    expect((await read('price\n1,5\n2,25\n')).values).toEqual([[1.5, 2.25]]);
  });

  it('warns when whole lines are one value', async () => {
    expect((await read('"a,b"\n"1,2"\n')).codes).toEqual(['single_column']);
  });

  it('warns of a totals row', async () => {
    expect(await read('who,n\na,1\nb,2\nTotal,9\n')).toMatchObject({ rowCount: 3, codes: ['totals_row'] });
  });
});
