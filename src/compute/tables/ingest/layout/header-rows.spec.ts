import { advised, expectTwin, expectUntouched, findTable } from '../../../../../test/support/delimited-text.js';

const body = 'a,1,2,3,4\nb,5,6,7,9\nc,2,2,8,1\nd,7,1,1,3\n';
const plain = 'site,depth,mass,speed,heat';
const seasons = 'Region,Spring units,Spring price,Autumn units,Autumn price';
const importIds = Array.from('abcde', (id) => `"{""ImportId"":""${id}""}"`).join();

it.each([
  ['units', `${plain}\n,m,kg,km/h,°C`, plain],
  ['units in brackets', `${plain}\n[-],[fathom],(stone),[kn],[K]`, plain],
  ['labelled units', `${plain}\nUnit,m,m,m,m`, plain],
  ['one unit', `${plain}\n,,kg,,`, plain],
  ['dashes for units', `${plain}\n,-,-,-,-`, plain],
  ['types', `${plain}\nstring,int,int,float,float`, plain],
  ['descriptions', `${plain}\nName of the place,Below ground,Dry weight,At the top,In the core`, plain],
  ['dashes', `${plain}\n----,-----,----,-----,----`, plain],
  ['codes', `,X1,X2,X3,Y\n${plain}`, plain],
  ['numbers', `1,2,3,4,5\n${plain}`, plain],
  ['codes and units', `V1,V2,V3,V4,V5\n${plain}\n,m,kg,m/s,K`, plain],
  ['Qualtrics', `${plain}\nWhere?,How deep?,mass,2020,How hot?\n${importIds}`, plain],
  ['groups', 'Region,Spring,,Autumn,\n,units,price,units,price', seasons],
  ['groups merged down', 'Region,Spring,,Autumn,\nRegion,units,price,units,price', seasons],
  ['groups above every name', ',Spring,,Autumn,\nRegion,units,price,units,price', seasons],
  ['groups and units', 'Region,Spring,,Autumn,\n,units,price,units,price\n,pcs,EUR,pcs,EUR', seasons],
  ['a MultiIndex', ',Spring,Spring,Autumn,Autumn\n,units,price,units,price\nRegion,,,,', seasons],
  ['a merged MultiIndex', ',Spring,,Autumn,\n,units,price,units,price\nRegion,,,,', seasons],
  ['named levels', 'season,Spring,Spring,Autumn,Autumn\nkind,units,price,units,price\nRegion,,,,', seasons],
  ['years in groups', 'Land,In,,Out,\n,2020,2021,2020,2021', 'Land,In 2020,In 2021,Out 2020,Out 2021'],
  ['groups of years', ',2020,,2021,\nLand,in,out,in,out', 'Land,2020 in,2020 out,2021 in,2021 out'],
  ['three levels', 'id,A,,,\n,x,,y,\n,lo,hi,lo,hi', 'id,A x lo,A x hi,A y lo,A y hi'],
  ['a title above groups', 'Sales,,,,\nRegion,Spring,,Autumn,\n,units,price,units,price', seasons],
])('reads a header with %s', (_, header, twin) => {
  expectTwin(`${header}\n${body}`, `${twin}\n${body}`, 'header_rows');
});

it("reads SurveyMonkey's second row", () => {
  const rows = '1,Yes,Cat,\n2,No,,Dog\n';
  expectTwin(`Id,Cycle?,Pets?,\n,Response,Cat,Dog\n${rows}`, `Id,Cycle?,Pets? Cat,Pets? Dog\n${rows}`, 'header_rows');
});

it.each([
  'Sales report,,,Printed:,2024-03-01',
  'Monthly sales,2024-03-01,north,final,v2',
  'Report,Acme,,,Page 1',
  'Sites by depth,,,,draft',
])('skips the title %j', (title) => {
  expectTwin(`${title}\n${plain}\n${body}`, `${plain}\n${body}`, 'title_skipped');
});

it('gives a one-row body the names of its training file', () => {
  const text = 'Region,Spring,,Autumn,\n,units,price,units,price\na,1,2,3,4\n';
  expect(findTable(text, {}, seasons.split(',')).rows).toEqual([['a', '1', '2', '3', '4']]);
});

it.each([
  'who,age\nAnn,unknown\nBo,3\nCy,4\nDi,6\n',
  'who,age\nAnn,twelve\nBo,3\nCy,4\nDi,6\n',
  'who,a,b,c\nAnn,absent,pending,<5\nBo,3,1,1\nCy,4,2,2\nDi,6,1,9\n',
  'who,a,b\nAnn,,\nBo,3,1\nCy,4,2\nDi,6,1\n',
  'who,a,b\nAnn,NA,n/a\nBo,3,1\nCy,4,2\nDi,6,1\n',
  'who,sex,size,age\nAnn,m,L,\nBo,f,M,1\nCy,f,S,2\nDi,f,S,7\n',
  'Q1,Q2,Q3\nyes,red,tea\nno,blue,milk\nno,green,milk\nno,blue,milk\n',
  'Q1,Q2,Q3\nyes,red,skipped\nno,blue,1\nno,green,2\nno,blue,7\n',
  'name,score\nname one,none given\nb,1\nc,2\nd,5\n',
  'land,year,\nPeru,2020,\nChad,2021,\nMali,2021,\n',
  'report date,note,n\n,late,\n2024-01-02,ok,1\n2024-01-03,ok,2\n',
])('keeps the first row of %j', expectUntouched);

it('follows headerRows, and reports it', () => {
  const text = `${plain}\n,m,kg,km/h,°C\n${body}`;
  const { messages, form } = findTable(text);
  expect(form.headerRows).toBe(2);
  expect(findTable(text, advised(messages.header_rows, 'headerRows')).rows).toHaveLength(5);
  expect(findTable(text, { headerRows: '0' }).rows).toHaveLength(6);
  expect(findTable('a,b\nx,y\np,q\n', { headerRows: '2' })).toMatchObject({ names: ['a', 'b'], rows: [['p', 'q']] });
  expect(findTable(`,In,,,\n${plain}\n${body}`, { headerRows: '2' }).names[2]).toBe('In mass');
  expect(findTable(text + text).rows).toHaveLength(8);
});

it('keeps the known units of a row of units, so that a model can refuse others', () => {
  const { units } = findTable(`${plain}\n,[m],kg,%,(fathom)\n${body}`);
  expect(units).toEqual([undefined, 'm', 'kg', undefined, undefined]);
});
