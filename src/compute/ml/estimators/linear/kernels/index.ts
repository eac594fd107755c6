export { storeColumn, weightedSum } from './columns';
export { gramMatrix } from './gram';
export { lossAndGradient, rowScores } from './objective';
export { sumPartials } from './partials';
