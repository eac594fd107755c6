import { InvalidArgumentError, Option, type Command } from 'commander';
import { predict, predictBatch, type PredictOptions, type BatchPredictionOptions } from './predict.js';
import { Session, type ServerOptions } from './session.js';
import { say, sayTable } from './terminal.js';
import { train, type TrainOptions } from './train.js';

const STRICT_HELP = 'fail on unseen categories, numbers far out of range and unexpected gaps';
const THRESHOLD_HELP = 'of two classes, answer the positive one from this probability on';
const INTERVAL_HELP = 'for a quantity, add the bounds that hold this share of true values, such as 0.9';
const RAW_HELP = "leave out the ' before text that a spreadsheet would run as a formula";

function addPair(text: string, pairs: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return { ...pairs, [text.slice(0, at)]: text.slice(at + 1) };
}

const addItem = (text: string, items: string[] = []): string[] => [...items, text];

function positive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a number above 0.');
}

function share(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0 && Number(text) <= 1) return Number(text);
  throw new InvalidArgumentError('Give a number from 0 to 1.');
}

/** Runs a command. An error is printed as one line with exit code 1, instead of a stack trace. */
async function withSession({ url, key }: ServerOptions, work: (session: Session) => Promise<void>): Promise<void> {
  const address = (/^https?:\/\//.test(url) ? url : `http://${url}`).replace(/\/+$/, '');
  await work(new Session({ url: address, key })).catch((error: NodeJS.ErrnoException) => {
    // EPIPE is not an error: the reader of stdout, such as `head`, has closed the pipe.
    if (error.code === 'EPIPE') return;
    const isUnreachable = error instanceof TypeError && error.cause instanceof Error;
    say(
      `error: ${isUnreachable ? `Cannot reach ${address}. Start a server with fitserve, or pass --url.` : error.message}`,
    );
    process.exitCode = 1;
  });
}

async function upload(session: Session, files: string[], { option, json }: UploadOptions): Promise<void> {
  const dataset = await session.upload(files, option);
  sayTable(
    ['column', 'type', 'missing'],
    dataset.columns.map(({ name, type, missing }) => [name, type, missing]),
  );
  console.log(json ? JSON.stringify(dataset) : dataset.id);
}

interface UploadOptions {
  option?: Record<string, string>;
  json?: boolean;
}

export function addClientCommands(program: Command): void {
  const command = (usage: string, description: string): Command =>
    program
      .command(usage)
      .description(description)
      .addOption(new Option('--url <url>', 'the server').env('FITSERVE_URL').default('http://localhost:3000'))
      .addOption(new Option('--key <key>', 'an API key').env('FITSERVE_KEY'));

  command('upload <files...>', 'upload a file, or several as one dataset, and print its id')
    .option('--option <name=value>', 'how to read it, such as delimiter=";" or types=zip:category; repeatable', addPair)
    .option('--json', 'print the whole dataset')
    .action((files: string[], options: ServerOptions & UploadOptions) =>
      withSession(options, (session) => upload(session, files, options)),
    );

  command('train <data>', 'tune a model on a file or a dataset id, and print its name@version')
    .option('-t, --target <column>', 'the column to predict')
    .option('-m, --model <name>', 'the model to add a version to')
    .option('--ignore <column>', 'a column or pattern to leave out; repeatable', addItem)
    .option('--metric <name>', 'what to choose the winner by')
    .option('--seconds <budget>', 'how long to search (default: 60)', positive)
    .option('--estimator <type>', 'fit this one estimator, without a search')
    .option('--param <name=value>', 'one of its parameters; repeatable', addPair)
    .option('--spec <file>', 'a JSON file with any other fields of the job')
    .option('--json', 'print the whole job')
    .action((data: string, options: ServerOptions & TrainOptions) =>
      withSession(options, (session) => train(session, data, options)),
    );

  command('predict <model> [file]', 'print predictions for the rows of a file, or of standard input')
    .option('--option <name=value>', 'how to read the file, as for upload; repeatable', addPair)
    .option('-v, --value <column=value>', 'a value of a single row; repeatable', addPair)
    .option('--json', 'print JSON, not CSV')
    .option('--strict', STRICT_HELP)
    .option('--threshold <probability>', THRESHOLD_HELP, share)
    .option('--interval <level>', INTERVAL_HELP, share)
    .option('--raw', RAW_HELP)
    .action((model: string, file: string | undefined, options: ServerOptions & PredictOptions) =>
      withSession(options, (session) => predict(session, model, file, options)),
    );

  command('score <model> <data>', 'predict every row of a file or a dataset id of any size, as CSV')
    .option('--keep <column>', 'a column or pattern to copy into the result; repeatable', addItem)
    .option('--prediction-column <name>', 'the name of the new column (default: "prediction")')
    .option('--probabilities', 'add a column for each class')
    .option('--strict', STRICT_HELP)
    .option('--threshold <probability>', THRESHOLD_HELP, share)
    .option('--interval <level>', INTERVAL_HELP, share)
    .option('--raw', RAW_HELP)
    .option('-o, --output <file>', 'write there, not to standard output')
    .action((model: string, data: string, options: ServerOptions & BatchPredictionOptions) =>
      withSession(options, (session) => predictBatch(session, model, data, options)),
    );
}
