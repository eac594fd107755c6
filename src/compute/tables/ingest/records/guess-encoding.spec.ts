import { decodeText } from './decode.js';

/** Node only decodes legacy encodings, so the bytes of each character are found by trying them all. */
function encode(text, encoding) {
  const decoder = new TextDecoder(encoding);
  const codes = new Map();
  const learn = (...bytes) => {
    const character = decoder.decode(Buffer.from(bytes), { stream: true }) + decoder.decode();
    if (!codes.has(character)) codes.set(character, bytes);
    return character;
  };
  for (let first = 0; first < 256; first++) {
    if (learn(first) === '\ufffd') for (let second = 0x40; second < 0xff; second++) learn(first, second);
  }
  return Buffer.from([...text].flatMap((character) => codes.get(character)));
}

const csv = (words) =>
  `id,name,n\n${words
    .split('|')
    .map((word, at) => `${at},${word},${at * 37}.5\n`)
    .join('')}`;
const decoded = ({ source }) => Buffer.concat([...source()]).toString();

it.each([
  ['windows-1251', 'Москва|Казань|цена'],
  ['koi8-r', 'Москва|Казань|цена'],
  ['ibm866', 'Москва|Казань|цена'],
  ['windows-1250', 'Łódź|Kraków|Gdańsk|Wrocław'],
  ['windows-1250', 'Plzeň|České Budějovice|Děčín|Žďár|Třebíč'],
  ['iso-8859-2', 'Łódź|Śląsk|Gdańsk|Wrocław'],
  ['windows-1253', 'Αθήνα|Πάτρα|Βόλος'],
  ['windows-1254', 'İstanbul|Muğla|Eskişehir|Diyarbakır'],
  ['windows-1255', 'ירושלים|חיפה|תל אביב'],
  ['windows-1256', 'القاهرة|الرياض|بيروت'],
  ['shift_jis', '東京|大阪|りんご|価格'],
  ['euc-jp', '東京|大阪|りんご|価格'],
  ['gb18030', '北京|上海|广州|重庆|价格'],
  ['big5', '台北|高雄|新竹|價格'],
  ['euc-kr', '서울|부산|가격'],
  ...[
    '£5|£12|£7|£80|£9|£31',
    '5 €',
    'café',
    '21°C|9°C',
    'µg/m³|½|±3',
    'it’s|“so”|a – b',
    'Tromsø|Århus',
    'São Paulo|Ocaña',
    'à|è',
    'Juliá|Borrás|Falcón|Cañete|López|Cortés',
  ].map((words) => ['windows-1252', words]),
])('detects %s in %s', (encoding, words) => {
  const text = decodeText(() => [encode(csv(words), encoding)]);
  expect(decoded(text)).toBe(csv(words));
  expect(text.warnings).toMatchObject([{ code: 'encoding_guessed', message: expect.stringContaining(text.encoding) }]);
});

it('finds the evidence behind chunks of ASCII', () => {
  const chunks = [...Array(9).fill(Buffer.from('1,a,2\n'.repeat(1000))), encode(csv('Москва|Казань'), 'windows-1251')];
  expect(decodeText(() => chunks).encoding).toBe('windows-1251');
});

it("keeps a training file's encoding unless the text is plainly in another", () => {
  const guess = (words, encoding, expected) =>
    decodeText(() => [encode(csv(words), encoding)], undefined, expected).encoding;
  expect(guess('Telč', 'windows-1250', 'windows-1250')).toBe('windows-1250');
  expect(guess('Москва|Казань', 'windows-1251', 'windows-1252')).toBe('windows-1251');
});
