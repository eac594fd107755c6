export { characterNGram } from './character-n-gram.js';
export { nGram } from './n-gram.js';
export { regexRemover } from './regex-remover.js';
export { stopWordsRemover } from './stop-words-remover.js';
export { isTimeOfDay, timeOfDay } from './time-of-day.js';
export { regexTokenizer, tokenizer, WORD_PATTERN } from './tokenizers.js';
