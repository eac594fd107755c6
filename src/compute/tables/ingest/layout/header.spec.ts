import { range, read } from '../../../../../test/support/table-reading.js';

const people = 'Ann,NY,unknown\nBob,LA,2\nCy,NY,3\nD,NY,4\nE,LA,5';

describe('the first row', () => {
  it.each([
    [people, {}, 5],
    [people, { columns: 'who,city,n' }, 5],
    ['X,X,1,5,2,9\n1,2,3,4,5,6\n2,3,1,1,1,1\n', {}, 3],
    ['X,1\n1,2\n2,3\n', { columns: 'a,b' }, 3],
    ['Ann,NY\nBob,LA\n', { columns: 'a,b' }, 2],
  ])('of %j is data, with a warning', async (file, query, rowCount) => {
    expect(await read(file, query)).toMatchObject({ rowCount, codes: expect.arrayContaining(['no_header']) });
  });

  it.each([
    [',0,1\n0,1,2\n1,7,8\n', ['column1', '0', '1']],
    [',0\n0,5\n1,7\n', ['column1', '0']],
    ['word,count\nthe,9\nword,3\n', ['word', 'count']],
    ['id,400,410,450\n1,9,3,5\n2,8,1,4\n', ['id', '400', '410', '450']],
    ['who,city\nAnn,NY\nBob,LA\n', ['who', 'city']],
  ])('of %j is the header, with a warning', async (file, names) => {
    expect(await read(file)).toMatchObject({ names, codes: expect.arrayContaining(['header_guessed']) });
  });

  it.each([
    ['lat,1/22/20,1/23/20\n1.5,0,1\n2.5,3,4\n', {}, 2],
    [`who,mood\n${range(12, (at) => `p${at},${at % 2 ? 'good' : 'bad'}\n`).join('')}`, {}, 12],
    ['ID,2020\n1,5\n', { columns: 'id,2020' }, 1],
  ])('of %j is plainly the header', async (file, query, rowCount) => {
    expect(await read(file, query)).toMatchObject({ rowCount, codes: [] });
  });
});

describe('titles', () => {
  it.each([
    '# Source: NOAA, 2020\n# units mm\n',
    '# Source: NOAA, 2020\n',
    '# a; b; c\n# d; "e; f\n# g; h; i\n# j; k; l\n\n',
    '# note, more\n'.repeat(300),
    'Sales, 2020\n\n',
    'Sales\nNorth, south, east\nBy month, net\n\n',
  ])('%# are skipped though they hold a delimiter', async (title) => {
    expect(await read(`${title}x,y\n1,2\n3,4\n`)).toMatchObject({
      names: ['x', 'y'],
      rowCount: 2,
      codes: ['title_skipped'],
    });
  });

  it.each([
    ['# x,y\n1,2\n3,4\n', '# x', 2],
    ['#,who\nA,Ann\nB,Bo\n', '#', 2],
    ['x,y\n\n1,2\n3,4\n', 'x', 2],
    ['x,y\nAnn,2\n\nBo,unknown\nCy,4\n', 'x', 3],
  ])('are not found in %j', async (file, name, rowCount) => {
    const table = await read(file);
    expect([table.names[0], table.rowCount]).toEqual([name, rowCount]);
  });
});
