// Usage: node make-synthetic-blend.js FOLDER
// Writes 20,000 synthetic rows of 5,000 models' probabilities. Each model sees the true log odds through
// its own bias and noise, and through an error that it shares with its family.
import { below, normal, sigmoid, uniform, writeCsv } from './synthetic.js';

const FAMILIES = 20;
const models = Array.from({ length: 5000 }, () => ({
  family: below(FAMILIES),
  bias: 0.3 * normal(),
  noise: 1 + 4 * uniform(),
}));

// Probabilities have three decimals and are never 0 or 1. Looking them up is quicker than formatting each.
const spelled = Array.from({ length: 999 }, (_, i) => ((i + 1) / 1000).toFixed(3));

function* rows(count) {
  for (let row = 0; row < count; row++) {
    const logOdds = 2 * normal();
    const shared = Array.from({ length: FAMILIES }, () => 0.7 * normal());
    const guesses = models.map(({ family, bias, noise }) => {
      const probability = sigmoid(logOdds + shared[family] + bias + noise * (uniform() - 0.5));
      return spelled[Math.floor(probability * spelled.length)];
    });
    yield `${Number(uniform() < sigmoid(logOdds))},${guesses.join()}`;
  }
}

const header = ['label', ...models.map((_, i) => `model_${i + 1}`)].join();
writeCsv(`${process.argv[2]}/synthetic-blend-train.csv`, header, rows(16_000));
writeCsv(`${process.argv[2]}/synthetic-blend-test.csv`, header, rows(4000));
