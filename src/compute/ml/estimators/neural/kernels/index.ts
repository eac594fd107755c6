export { encodeRows, addSparseGradient } from './encoding';
export { addWaves, addWaveGradient } from './waves';
export { moveRange, moveSparse } from './updates';
