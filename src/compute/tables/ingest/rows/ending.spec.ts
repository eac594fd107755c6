import {
  advised,
  expectTwin,
  expectUntouched,
  findTable,
  refusalOf,
} from '../../../../../test/support/delimited-text.js';

const towns = 'town,homes,rent\nAlby,120,640\nBorne,85,590\nCray,240,710\nDune,60,505\n';

describe('notes', () => {
  it.each([
    '\nSource: town survey',
    'Source: town survey,,',
    'Source: ONS, 2024, table 3',
    '"Note: rents, in euros",,\n* provisional,,\n1 Homes that are let',
    ',,\nAll figures provisional,,',
    '\nConfidential',
    '(4 rows)',
    '4 rows selected.',
    'Figures were rounded to whole numbers.',
    'Generated on 2024-03-01',
    '\nExported by,Ann\nVersion,3',
    '# end',
    '1 Includes flats,,',
    'Data are provisional,,',
    'https://example.org/data,,',
    'Page 1 of 1',
    '\nNotes\nAlby was counted twice, in May, and in June',
  ])('such as %j are skipped', (note) => {
    expectTwin(`${towns}${note}\n`, towns, 'footer_skipped');
  });

  it.each([
    ['n\n1\n2\n5\n', '(3 rows)'],
    ['who,town\nAnn,Rome\nBo,Oslo\n', 'Source: register, 2020'],
    ['year,n\n2020,1\n2021,2\n', 'preliminary figures only,'],
  ])('below %j are skipped', (table, note) => {
    expectTwin(`${table}${note}\n`, table, 'footer_skipped');
  });

  it.each([
    `${towns}Eyre,,\n`,
    `${towns}Saint Vincent and the Grenadines,,\n`,
    `${towns}\nEyre,3,4\n`,
    `${towns}\nEyre,,\n`,
    `${towns}*Eyre,3,4\n`,
    'text,n\nit was a very good film,1\nnot for me at all,0\nNote: it drags,0\n',
    'text,n\nit was a very good film,1\nbad,0\nI would not watch this one again.,\n',
    'text\ngood\nbad\nThis one was rather longer than the others.\n',
    'id,n\n1,2\n2,3\nunknown,\n',
  ])('are not found in %j', expectUntouched);

  it.each(['Eyre,6', 'Eyr', 'New Eyre'])('do not hide the cut-off row %j', (row) => {
    expect(refusalOf(towns + row)).toMatch('Line 6');
  });
});

describe('totals', () => {
  it.each([
    'Total,505,2445',
    ',505,2445',
    'Koko maa,505,2445',
    'Gesamt,505,',
    'Total,505,611.25',
    ',,\nTOTAL,505,2445\n\nSource: survey',
    'Total,505,2445\nAverage,126.25,611.25\nMax,240,710',
    'Average,126.25,611.25\nTotal,505,2445',
    'Total,505',
    'All,505,611',
    '----,---,---\nTotal,505,2445\nUnaudited,,',
  ])('such as %j are skipped', (total) => {
    expectTwin(`${towns}${total}\n`, towns, 'totals_skipped');
  });

  it.each([
    ['a,b\nx,"$1,200.50"\ny,$310.25\nz,($10.00)\n', ',"$1,500.75"'],
    ['a;b;c\nx;1.200;33,3%\ny;950;33,3%\nz;2.310;33,3%\n', 'Alle;4.460;100,0%'],
    ['year,n\n2020,12\n2021,31\n2022,17\n', 'All years,60'],
    ['a,b\n12,7.5\n31,1.25\n17,4.5\n48,2\n', '108,15.25'],
  ])('of %j are skipped', (table, total) => {
    expectTwin(`${table}${total}\n`, table, 'totals_skipped');
  });

  it('are skipped below each group, and directly below the header', () => {
    const [north, south] = ['N,a,12\nN,b,30\n', 'S,c,7\n'];
    const twin = `area,shop,n\n${north}${south}`;
    expectTwin(`area,shop,n\n${north}N Total,,42\n${south}S Total,,7\nGrand Total,,49\n`, twin, 'totals_skipped');
    expectTwin(towns.replace('\n', '\nCounty,505,2445\n'), towns, 'totals_skipped');
  });

  it.each([
    'a\n1\n2\n3\n',
    'a,b\n1,10\n2,20\n3,30\n',
    'k,a,b\nx,120,641\ny,85,590\nz,205,1231\n',
    'k,a\nx,1\ny,2\n,3\n',
    'k,a,b\nw,0,0\nx,0,0\ny,0,0\nz,0,0\n',
    'k,a\nw,113\nx,257\ny,301\nz,671\n',
    'a,b\n1,1\n1,1\n2,2\n4,4\n8,8\n',
    'k,a,b\nw,1,0\nx,0,1\ny,1,1\nz,2,2\n',
    'film,a,b\nUp,1,7\nHer,2,9\nTotal Recall,3,8\n',
    'sex,n\nf,1\nm,2\nTotal,3\nf,4\nm,5\nTotal,12\nf,1\nm,1\nTotal,7\n',
    'who,n\nAnn,3\nBo,9\nMax,9\n',
  ])('are not found in %j', expectUntouched);

  it('are kept with a warning if they do not add up', () => {
    const text = `${towns}Total,900,100\nSource: survey\n`;
    const { rows, messages } = findTable(text);
    expect(rows).toHaveLength(5);
    expect(findTable(text, advised(messages.totals_row, 'skipFooter')).rows).toHaveLength(4);
  });
});

it('finds the end of a large file', () => {
  const rows = Array.from({ length: 20_000 }, (_, at) => `"shop\n${at}",${at % 7},${at % 10}.5\n`).join('');
  const table = findTable(`shop,a,b\n${rows}Everything,59997,100000\n\nSource: tills\n\n`);
  expect([table.rows.length, table.form.skipFooter]).toEqual([20_000, 3]);
  expect(table.messages.totals_skipped).toMatch('line 40002');
});

it('follows skipFooter, also as each message advises it', () => {
  const text = `${towns}Total,505,2445\nSource: survey\n`;
  const { messages } = findTable(text);
  expect(findTable(text, advised(messages.totals_skipped, 'skipFooter')).rows).toHaveLength(5);
  const all = { ...advised(messages.footer_skipped, 'skipFooter'), ...advised(messages.footer_skipped, 'onBadRow') };
  expect(findTable(text, all).rows).toHaveLength(6);
  const odd = `${towns}x,1,2,3\n\n7\n`;
  expect(findTable(odd, advised(refusalOf(odd), 'skipFooter')).rows).toHaveLength(4);
  expect(refusalOf(towns, { skipFooter: '4' })).toMatch('Lower skipFooter');
});
