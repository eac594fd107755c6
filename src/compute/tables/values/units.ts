// The currencies and units of measure that may stand beside a number.

export interface Unit {
  /** The same for every spelling of one unit, such as € and EUR, or lb and lbs. */
  id: string;
  kind: 'percent' | 'currency' | 'measure';
  /** False for a sign such as $ or %, which a label or a column name would not have beside its digits. */
  isWord: boolean;
}

/** Each entry lists the spellings of one unit, with its id first. */
function bySpelling(entries: string): Map<string, string> {
  const groups = entries.split(',').map((entry) => entry.trim().split(' '));
  return new Map(groups.flatMap((spellings) => spellings.map((spelling) => [spelling, spellings[0]] as const)));
}

const ISO_CODES = new Set(Intl.supportedValuesOf('currency'));
const CURRENCIES = bySpelling(`
  USD US$ U$S $US usd dollars, EUR € eur euro euros, GBP £ gbp, INR ₹ inr, BRL R$, AUD A$ AU$, CAD C$ CA$ $CA, NZD NZ$,
  HKD HK$, SGD S$, MXN MX$ Mex$, TWD NT$, JPY JP¥ 円 yen, CNY CN¥ RMB 元 yuan, KRW ₩ 원, CHF Fr SFr chf, PLN zł zl, CZK Kč Kc,
  HUF Ft, RON lei, BGN лв, RUB ₽ руб р, UAH ₴ грн, TRY ₺ TL, ILS ₪ NIS, VND ₫ đ, THB ฿, PHP ₱, NGN ₦, IDR Rp, MYR RM, ZAR R,
  PEN S/, KES KSh Ksh, HRK kn, RSD din, DKK Dkr, NOK Nkr, SEK Skr, kr, Rs ₨`);

/** Signs that several currencies share, each with the currency that it means if nothing else is known, and the others. */
const SHARED_SIGNS: Partial<Record<string, { usual: string[]; others: string[] }>> = {
  $: { usual: ['USD'], others: ['AUD', 'CAD', 'NZD', 'HKD', 'SGD', 'MXN', 'TWD', 'ARS', 'CLP', 'COP'] },
  '¥': { usual: ['JPY', 'CNY'], others: [] },
  kr: { usual: ['SEK', 'NOK', 'DKK', 'ISK'], others: [] },
  Rs: { usual: ['INR', 'PKR', 'LKR', 'NPR'], others: [] },
};

/** K, M and B are left out, because they usually multiply the number. */
const MEASURES = bySpelling(`
  kg kgs kilo kilos kilogram kilograms кг, g gr gram grams, mg, µg μg ug mcg, ng, t tonne tonnes, ton tons, lb lbs pound pounds,
  oz ounce ounces, ct carat carats,
  km kms kilometer kilometers kilometre kilometres км, m meter meters metre metres м, cm см, mm мм, µm μm um, nm, mi mile miles,
  yd yds yard yards, ft foot feet, in inch inches, px,
  m2 sqm, ft2 sqft, ha hectare hectares, acre acres,
  l L liter liters litre litres ltr, ml, cl, dl, µl μl, cc, gal gallon gallons, floz, bbl,
  ns, µs μs, ms, s sec secs second seconds, min mins minute minutes, h hr hrs hour hours, d day days, week weeks wk wks,
  month months mo mos, year years y yr yrs,
  °C ℃ ºC degC, °F ℉ ºF degF, ° deg degree degrees, C, F, ‰,
  km/h kph kmh kmph, mph, knot knots kt kts, rpm, bpm, mpg, kmpl, fps,
  W watt watts, mW, kW, MW, GW, Wh, kWh, MWh, GWh, hp, bhp, PS, J, kJ, MJ, cal, kcal, BTU, V volt volts, mV, kV, A amp amps, mA,
  Ah, mAh, Ω ohm ohms, Hz, kHz, MHz, GHz, dB, dBm, lx lux, lm, N, kN, Nm,
  Pa, hPa, kPa, MPa, bar, mbar, psi, atm, mmHg, inHg, mol, mmol, µmol μmol umol, IU, U, ppm, ppb,
  byte bytes, KB kB, MB, GB, TB, KiB, MiB, GiB, kbps, Mbps, Gbps, pcs, pts points, units, bps`);

/** Adds the lower-case form of each longer spelling, so that KG and Months are found too. The first entry wins. */
function ignoringCase(units: Map<string, string>): (text: string) => string | undefined {
  const longer = [...units].filter(([spelling]) => spelling.length > 1).reverse();
  const lower = new Map(longer.map(([spelling, id]) => [spelling.toLowerCase(), id]));
  return (text) => units.get(text) ?? lower.get(text.toLowerCase());
}
const [namedCurrency, namedMeasure] = [CURRENCIES, MEASURES].map(ignoringCase);

/** Also reads powers and ratios, such as m² and mg/dL. */
function measureId(text: string): string | undefined {
  const parts = text.replace(/[ .]/g, '').replace('²', '2').replace('³', '3').split('/');
  const ids = parts.map((part) => {
    const [, base, power = ''] = /^(.*?)([23])?$/.exec(part) ?? [];
    return namedMeasure(base)?.concat(power) ?? (parts.length > 1 ? CURRENCIES.get(part) : undefined);
  });
  return parts.length <= 2 && ids.every(Boolean) ? ids.join('/') : undefined;
}

function findUnit(text: string): Unit | undefined {
  if (text === '%') return { id: text, kind: 'percent', isWord: false };
  const name = text.replace(/\.$/, '');
  const isSign = /^[A-Z]{0,3}\p{Sc}$/u.test(name);
  const currency = CURRENCIES.get(name) ?? (isSign || ISO_CODES.has(name) ? name : undefined);
  const measure = currency ? undefined : measureId(text);
  if (measure) return { id: measure, kind: 'measure', isWord: true };
  const id = currency ?? namedCurrency(name);
  return id ? { id, kind: 'currency', isWord: !isSign } : undefined;
}

export const isCurrencyWord = (word: string): boolean => ISO_CODES.has(word) || namedCurrency(word) !== undefined;

const MAX_REMEMBERED = 1000;
const remembered = new Map<string, Unit | undefined>();

export function unitOf(text: string): Unit | undefined {
  if (remembered.has(text)) return remembered.get(text);
  if (remembered.size === MAX_REMEMBERED) remembered.clear();
  const unit = findUnit(text);
  remembered.set(text, unit);
  return unit;
}

const idOf = (text: string): string => unitOf(text)?.id ?? text;

/** Returns whether two spellings name one unit, as $ and USD do, but not $ and A$. */
export function isSameUnit(first: string, second: string): boolean {
  if (first === second) return true;
  const [a, b] = [idOf(first), idOf(second)];
  return a === b || Boolean(SHARED_SIGNS[a]?.usual.includes(b) ?? SHARED_SIGNS[b]?.usual.includes(a));
}

/** Returns whether a value in the `given` unit may go to a column in the `known` one. A bare $ fits any dollar. */
export function fitsUnit(given: string, known: string): boolean {
  return isSameUnit(given, known) || Boolean(SHARED_SIGNS[idOf(given)]?.others.includes(idOf(known)));
}
