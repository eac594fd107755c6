import { advised, expectTwin, findTable, refusalOf } from '../../../../../test/support/delimited-text.js';

const short = 'item,n,remark\nbolt,4,rusty\nnut,9\nwasher,2\npin,7,bent\n';
const padded = short.replace(/\d$/gm, '$&,');

describe('short rows', () => {
  it('are padded if they leave out empty last fields', () => {
    expectTwin(short, padded, 'short_rows_padded');
    expectTwin(`${short}clip,5`, `${padded}clip,5,`, 'short_rows_padded');
    expectTwin('a,b,c\n1,2,3\n4,5\n6\n7,8,9\n', 'a,b,c\n1,2,3\n4,5,\n6,,\n7,8,9\n', 'short_rows_padded');
  });

  it('are padded however late they start', () => {
    const full = `item,n,remark\n${'bolt,4,ok\n'.repeat(500)}`;
    expectTwin(`${full}nut,9\npin,1\n`, `${full}nut,9,\npin,1,\n`, 'short_rows_padded');
  });

  it.each([
    ['a cut-off file', `${short}cli`, 6],
    ['a lost delimiter', `${short}clip5,new\nnail,1,old\n`, 6],
    ['a stray delimiter', `${short}clip,big,5,new\nnail,1,old\n`, 6],
    ['a single short row', 'a,b,c\n1,2,x\n3,4\n5,6,y\n', 3],
    ['two damaged rows among many', `a,b,c\n12,3\n${'1,2,3\n'.repeat(99)}1,23\n`, 2],
    ['a line break in a value', 'a,b,c\np,q,r\ns,t\nu,v\nw,x,y\n', 3],
    ['headings of sections', 'a,b,c\nNorth\nx,1,2\nSouth\ny,3,4\n', 2],
    ['a header that is too wide', 'a,b,c\n1,2\n3,4\n', 2],
  ])('are refused in %s', (_, text, line) => {
    expect(refusalOf(text)).toMatch(`Line ${line} has`);
  });

  it('follow onBadRow, also as each message advises it', () => {
    expect(refusalOf(short, advised(findTable(short).messages.short_rows_padded, 'onBadRow'))).toMatch('Line 3');
    const single = 'a,b,c\n1,2,x\n3,4\n5,6,y\n';
    expect(findTable(single, advised(refusalOf(single), 'onBadRow')).rows[1]).toEqual(['3', '4', '']);
    expect(findTable(`${short}clip,big,5,new\n`, { onBadRow: 'skip' }).rows).toEqual(findTable(padded).rows);
  });
});

describe('a last delimiter', () => {
  const twin = 'a,b\nx,1\ny,2\nz,4\n';
  it.each(['a,b\nx,1,\ny,2,\nz,4,\n', 'a,b\nx,1,\ny,2\nz,4\n'])('is dropped from the rows of %j', (text) => {
    expectTwin(text, twin, 'extra_fields_dropped');
  });

  it.each(['a,b,\nx,1\ny,2\nz,4\n', 'a,b,\nx,1,\ny,2\nz,4,\n'])('is dropped from the header of %j', (text) => {
    expectTwin(text, twin);
  });

  it('is refused where it may have shifted values', () => {
    expect(refusalOf('who,town,note\nAnn,Rome,\nLee, Bo,Oslo,\nCy,Bern,new\n')).toMatch('Line 3');
    expect(refusalOf('who,n,m\nAnn,1,2\nLee, Bo,3,\nCy,4,5\n')).toMatch('Line 3');
  });
});

describe('row names', () => {
  it.each([
    ['len\tkind\nr1\t4.2\ta\nr2\t7\tb\n', ',len,kind\nr1,4.2,a\nr2,7,b\n'],
    ['"a","b"\n"1",4,5\n"7",6,7\n', ',a,b\n1,4,5\n7,6,7\n'],
    ['a;b\n1;x;y\n2;z;w\n', ',a,b\n1,x,y\n2,z,w\n'],
    ['mpg,cyl\nMazda RX4,21.5,6\nValiant,18.1,6\n', ',mpg,cyl\nMazda RX4,21.5,6\nValiant,18.1,6\n'],
  ])('become a column in %j', (text, twin) => {
    expectTwin(text, twin, 'row_names');
    expect(findTable(text, { columns: 'id,p,q' }).names).toEqual(['id', 'p', 'q']);
  });

  it.each(['town,price\nAlby,1,5\nBorne,2,25\n', 'who,n\nLee, Ann,1.5\nRay, Bo,2\n', 'a\tb\nx\t1\t2\nx\t3\t4\n'])(
    'are not found in %j',
    (text) => {
      expect(refusalOf(text)).toMatch('Line 2 has 3 fields');
    },
  );
});
