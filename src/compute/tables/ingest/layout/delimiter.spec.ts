import { advised, expectTwin, expectUntouched, findTable } from '../../../../../test/support/delimited-text.js';

describe('spaces', () => {
  it.each([
    ['len site\n4.2 north\n7 south\n', 'len,site\n4.2,north\n7,south\n'],
    ['len site \n4.2 north \n7 south\n', 'len,site\n4.2,north\n7,south\n'],
    ['who   town\nAnn   Rome\nBo    Oslo\n', 'who,town\nAnn,Rome\nBo,Oslo\n'],
    ['"who" "n"\n"Lee, Ann" 3\n"Ray, Bo" 4\n', 'who,n\n"Lee, Ann",3\n"Ray, Bo",4\n'],
    ['"who" "town"\n"1" "Ann Lee" "Rome"\n"2" "Bo" "Oslo"\n', ',who,town\n1,Ann Lee,Rome\n2,Bo,Oslo\n'],
    ['city       n\nNew York   12\nRome       4\n', 'city,n\nNew York,12\nRome,4\n'],
    ['a b\n1,5 x\n3,5 y\n', 'a;b\n1,5;x\n3,5;y\n'],
    ['who n\n"Ann Lee" 3\nBo 4\n', 'who,n\nAnn Lee,3\nBo,4\n'],
    ['   who  n\n0  Ann  3\n1   Bo  4\n', ',who,n\n0,Ann,3\n1,Bo,4\n'],
  ])('separate the columns of %j', (text, twin) => {
    expectTwin(text, twin, 'delimiter_guessed');
  });

  it.each([
    'full name\nAnn Lee\nBo Ray\n',
    'name\nAnn Lee\nBo Ray\nCy Young\nDi Ross\n',
    'product name\nPixel 7\nGalaxy 22\n',
    'Home address\n12 Main\n14 Oak\n',
    'address\n12 Main St\n14 Oak Rd\n3 Elm Rd\n9 Ash St\n',
    'what they said\nI like it\nwe want more\n',
    'text\nPage 1 of 9\nPage 2 of 9\nPage 3 of 9\nPage 4 of 9\n',
  ])('do not split %j', (text) => {
    expect(findTable(text).names).toHaveLength(1);
    expectUntouched(text);
  });

  it('can be overruled', () => {
    const text = 'len site\n4.2 north\n7 south\n';
    expect(findTable(text, advised(findTable(text).messages.delimiter_guessed, 'delimiter')).names).toEqual([
      'len site',
    ]);
  });
});

describe('backslashes', () => {
  const many = '2,"plain",5\n'.repeat(500);
  it.each([
    ['"10\\", 12\\" and 14\\""', '"10"", 12"" and 14"""'],
    ['"a\\",b"', '"a"",b"'],
    ['"say \\"hi\\" to C:\\\\"', '"say ""hi"" to C:\\"'],
  ])('escape the quotes of %s', (field, twin) => {
    expectTwin(`id,note,n\n${many}1,${field},4\n`, `id,note,n\n${many}1,${twin},4\n`, 'backslash_quotes');
  });

  it('are found although they hide the delimiter', () => {
    expect(findTable('Title\n\na,b\n1,"x\\"\ny\nz"\n2,w\n').rows[0]).toEqual(['1', 'x"\ny\nz']);
  });

  it('stay in Windows paths and in JSON with doubled quotes', () => {
    const { rows, codes } = findTable('a,b,n\n"C:\\x\\","D:\\",1\n"\\\\host\\","{""k"":""\\""v\\""""}",2\n');
    expect(rows.flat()).toEqual(['C:\\x\\', 'D:\\', '1', '\\\\host\\', '{"k":"\\"v\\""}', '2']);
    expect(codes).toEqual([]);
  });
});

it.each(['```csv\nT```\n', '```\nT```', 'Here it is, as asked:\n\n```csv\nT```\n\nTell me, 2\n'])(
  'reads the table in the fence of %j',
  (form) => {
    for (const table of ['a,b\nx,1\ny,2\n', 'a\n1\n2\n'])
      expectTwin(form.replace('T`', `${table}\``), table, 'footer_skipped');
  },
);

it('leaves a fence within a value alone', () => {
  expect(findTable('q,n\n"Run this:\n```\nls\n```\n",1\nb,2\n').rows).toHaveLength(2);
});

it('removes NUL bytes, and names their lines', () => {
  expectTwin('a,b\nx,1\ny\0z,2\n\0\0', 'a,b\nx,1\nyz,2\n', 'nul_bytes_removed');
  expect(findTable('a,b\nx,1\ny\0z,2\n').messages.nul_bytes_removed).toMatch('line 3');
});
