// Usage: node make-synthetic-questions.js FOLDER
// Writes 1.3 million synthetic questions of 6 to 20 made-up words. 6% are positive, and favor 500 of the words.
import { below, uniform, writeCsv, zipf } from './synthetic.js';

const letter = () => String.fromCharCode(97 + below(26));
const words = Array.from({ length: 200_000 }, () => Array.from({ length: 3 + below(5) }, letter).join(''));

function* questions() {
  for (let row = 0; row < 1_300_000; row++) {
    const positive = uniform() < 0.06;
    const word = () => words[positive && uniform() < 0.2 ? 1000 + zipf(500) : zipf(words.length)];
    yield `${Array.from({ length: 6 + below(15) }, word).join(' ')}?,${Number(positive)}`;
  }
}

writeCsv(`${process.argv[2]}/synthetic-questions.csv`, 'question_text,target', questions());
