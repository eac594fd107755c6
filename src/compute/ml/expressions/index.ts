export { compileExpression } from './compile.js';
export { evaluateExpression } from './evaluate.js';
export { addExpression, type ExpressionInputs } from './export.js';
export type { CompiledExpression, Expression } from './functions/expression.js';
export { columnReference } from './tokens.js';
