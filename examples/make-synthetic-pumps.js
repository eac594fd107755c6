// Writes synthetic-pumps.csv. Every value is generated: the pumps, their makers and their failures are made up.
import { writeFileSync } from 'node:fs';
import { Random } from '../dist/compute/ml/data/random.js';

const random = new Random(1);
const pick = (items) => items[random.integer(items.length)];
const sometimesBlank = (value) => (random.next() < 0.05 ? '' : value);
const MAKER_RISK = { Aurora: -0.8, Borealis: 0.9, Cirrus: 0 };

const lines = ['vibration,temperature,hours,maker,fluid,failed'];
for (let row = 0; row < 600; row++) {
  const vibration = Math.abs(4.5 + 2 * random.normal());
  const temperature = 70 + 11 * random.normal();
  const hours = random.integer(20_000);
  const maker = pick(Object.keys(MAKER_RISK));
  const fluid = pick(['water', 'oil', 'slurry']);
  const wear = (hours / 20_000) * (fluid === 'slurry' ? 6 : 2);
  const risk = 1.2 * (vibration - 4.5) + (temperature > 80 ? 3 : 0) + wear + MAKER_RISK[maker] - 3.5;
  const failed = random.next() < 1 / (1 + Math.exp(-risk)) ? 'yes' : 'no';
  lines.push(
    [vibration.toFixed(2), sometimesBlank(temperature.toFixed(1)), hours, maker, sometimesBlank(fluid), failed].join(),
  );
}
writeFileSync(new URL('synthetic-pumps.csv', import.meta.url), `${lines.join('\n')}\n`);
