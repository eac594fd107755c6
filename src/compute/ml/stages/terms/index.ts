export { countVectorizer } from './count-vectorizer.js';
export { hashingTF } from './hashing-tf.js';
export { idf } from './idf.js';
