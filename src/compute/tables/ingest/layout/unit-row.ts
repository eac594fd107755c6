import { unitOf } from '../../values/units.js';
import { isValue, share } from './sample.js';

const METRIC = '[kMGTmµμuncdhp]?(?:m|g|s|l|L|t|Pa|bar|W|Wh|J|N|V|A|Ah|VA|Hz|mol|M|Ω|ohms?|S|T|F|B|b|cal|eV|Gy|Sv|Bq|U)';
const NAMED =
  `%|‰|°[CFKNEWS]?|º[CF]?|[CKh#$€£¥1]|deg(?:rees?)?(?:_?[CFNE])?|[Cc]elsius|[Ff]ahrenheit|[Kk]elvin|rad|sec(?:ond)?s?
  |min(?:ute)?s?|hrs?|hours?|d|days?|wk|weeks?|mo|months?|a|y|yrs?|years?|in|inch(?:es)?|ft|feet|yd|mi|miles?|lbs?|oz|gal|ha
  |acres?|psi[ag]?|atm|mmHg|inHg|[Tt]orr|mph|kph|kmh|mpg|kts?|knots?|rpm|RPM|bpm|pp[mbt]v?|dBA?|dBm|hp|cc|cfs|gpm|lu?x|Nm|pH
  |NTU|PSU|psu|IU|px|pcs|pct|[Pp]ercent|[kMG]bps|(?:kilo|centi|milli)?(?:met(?:er|re)|gram|lit(?:er|re))s?|tonnes?|tons?
  |[Vv]olts?|[Aa]mps?|[Ww]atts?|[Dd]ollars?|[Ee]uros?|[kM]?(?:USD|EUR|GBP|CHF|JPY|CAD|AUD|CNY|INR|SEK)|[Tt]housands?
  |[Mm]illions?|persons|people|UTC|GMT|TS|RN|unitless|dimensionless`.replace(/\s/g, '');
/** Matches one factor of a unit, with its power, such as m2 or s^-1. */
const FACTOR = new RegExp(`^(?:${METRIC}|${NAMED})(?:\\^?-?[1-4]|[²³]|⁻[¹²³])?$`);
const BRACKETED = /^(?:\([^()]*[^\d().,][^()]*\)|\[[^[\]]*[^\d[\].,][^[\]]*\])$/;
const DATE_PATTERN = /^(?:(?:yy|yyyy|mm|dd|hh|ss)\b[-/.: ]?){2,}$/i;
const TYPE_NAME =
  /^(?:str(?:ing)?|text|int(?:eger)?\d*|float\d*|double|numeric|number|bool(?:ean)?|date(?:time)?|categorical)$/i;
const ROW_LABEL = /^#? ?(?:units?|einheit(?:en)?|unités?|unidad(?:es)?):?$/i;

function isUnit(cell: string): boolean {
  if (BRACKETED.test(cell) || DATE_PATTERN.test(cell)) return true;
  const factors = cell.split(/\s+per\s+|[\s/*·]+/).filter(Boolean);
  return /[^\d\s/]/.test(cell) && factors.every((factor) => FACTOR.test(factor));
}

/** Returns whether a cell can stand in a row that gives the columns' units or types. */
export const describesColumn = (cell: string): boolean => isUnit(cell) || TYPE_NAME.test(cell) || ROW_LABEL.test(cell);

/** Returns whether a row gives units or types. A minority of its cells may be units that are not known here. */
export function isUnitRow(cells: string[]): boolean {
  const filled = cells.filter(isValue);
  const isNames = filled.every((cell) => /^\p{L}{3,}$/u.test(cell));
  // Words such as "year", "date" and "units" are also common names of columns.
  return share(filled, describesColumn) > (isNames ? 0.99 : 0.5);
}

/** Returns the unit that a header's row of units gives each column. A % there does not say whether 12% is 12 or 0.12. */
export function statedUnits(header: string[][]): (string | undefined)[] | undefined {
  return header
    .slice(1)
    .find(isUnitRow)
    ?.map((cell) => (BRACKETED.test(cell) ? cell.slice(1, -1) : cell).trim())
    .map((label) => (label !== '%' && unitOf(label) ? label : undefined));
}
