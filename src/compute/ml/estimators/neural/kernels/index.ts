export { backpropagate } from './passes';
export { finishDense, finishSparse } from './updates';
