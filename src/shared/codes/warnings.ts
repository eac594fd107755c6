import { cellFree, type CodeSections } from './entry.js';

/**
 * Lists every warning code, grouped by its section of docs/codes.md. Programs branch on codes, so a released one is
 * never renamed.
 */
export const WARNINGS = {
  'Reading files': {
    backslash_quotes: 'A backslash before a quote was read as an escape; pass `quote=double` if it is text.',
    bad_rows_skipped: 'Malformed rows were dropped, as `onBadRow=skip` asks; the message says where they are.',
    blank_rows_skipped: 'Blank rows were dropped; check that they did not stand for missing values.',
    columns_differ:
      'Some of the files lack columns that others have, so their rows are missing there; check the files.',
    columns_renamed: 'Columns with an empty or repeated name were renamed; use the new names.',
    date_order_guessed: 'The order of day and month was guessed; pass `dateFormat` if it is wrong.',
    delimiter_guessed: 'Spaces were taken to separate columns of words; pass `delimiter` if they do not.',
    encoding_guessed: 'The file is not UTF-8, so its encoding was guessed; pass `encoding` if letters look wrong.',
    error_cells: 'Excel errors such as #DIV/0! became missing values; fix the formulas if the values matter.',
    extra_fields_dropped: 'A delimiter at the end of rows made an empty field, which was dropped; nothing needs doing.',
    files_combined: 'Several files were read as one table; the message names any that were left out.',
    footer_skipped: 'Notes below the table were skipped; pass `skipFooter` to change how many lines.',
    header_guessed: 'The first row was read as the header, though it may be data; pass `header=false` if it is.',
    header_rows:
      'The header has several rows, which gave the names as the message says; pass `headerRows` to change how many.',
    infinite_values: 'Infinite, NaN or out-of-range values became missing; replace them if they matter.',
    json_unwrapped:
      'The rows were taken from inside a JSON document; pass `jsonPath` or `orient` if it is the wrong part.',
    merged_cells:
      'Cells merged downwards gave their value to every row; pass `mergedCells=ignore` to keep it in the first.',
    mixed_decimal_marks: 'A column seems to use both decimal marks; check the values that the message quotes.',
    mixed_offsets:
      'Times with different offsets were converted to UTC, which loses the local hour; upload with `offsets=ignore` to keep it.',
    mixed_values: 'A column of mostly numbers or dates has other values, so it stayed text; see `nullValues`.',
    negatives_guessed: 'Numbers in accounting style, such as (12), were read as negative; check that they are.',
    no_header: 'The first row was read as data; pass `header=true` if it is a header.',
    nul_bytes_removed: 'NUL bytes were removed from the text; check the lines that the message names.',
    null_words_kept: 'Words such as None were kept as values; list them in `nullValues` if they mean missing.',
    null_words_missing: 'Words such as NA in a text column became missing; set `nullValues` to keep them.',
    number_format_guessed:
      'A number such as 1,234 was read in one of two possible ways; pass `decimal` if it is wrong.',
    numbers_kept_as_written:
      'Values that look like numbers, such as 007 or codes, were kept as text; pass `types` to convert them.',
    numbers_rounded: 'Numbers with more digits than a double holds were rounded; read them as text to keep them.',
    other_sheets: 'One sheet of the workbook was read; pass `sheet` to read another.',
    repeated_headers_skipped: 'Rows that repeat the header were dropped, as happens when files were concatenated.',
    row_names:
      'The rows have one more field than the header, as R writes row names, so it became a column; `columns` names it.',
    rows_in_quotes: 'A quoted field holds lines that look like rows; check for a stray quote.',
    serial_dates: 'A numeric column looks like spreadsheet serial dates; pass `types` to read it as dates.',
    short_rows_padded: 'Rows that leave out their last fields got missing values; pass `onBadRow=fail` to refuse them.',
    short_years: 'The century of two-digit years was guessed; write four digits if it is wrong.',
    similar_categories: 'Some categories differ only in spelling, such as case; merge them if they mean the same.',
    single_column: 'The file was read as one column; pass `delimiter` if it has more.',
    stray_values: "A few values that do not fit the column's type became missing; check those that are quoted.",
    title_skipped: 'Lines above the table were skipped; pass `skipRows` to change how many.',
    totals_row: 'A row looks like a total but does not add up, so it was kept; pass `skipFooter` if it is not data.',
    totals_skipped: 'Rows that total those above were skipped; pass `skipFooter=0` to keep them.',
    time_zone_guessed:
      "A zone's abbreviation, such as CST, has several meanings; write an offset if the one named is wrong.",
    type_converted: 'A source type with no equivalent, such as a nested value, was converted as the message says.',
    uncalculated_cells: 'Formulas without a saved result became missing; recalculate and save the workbook.',
    unit_dropped: 'A currency, unit or percent sign was dropped, and the numbers were not rescaled.',
    unit_converted: "A dataset's column has another scale than the model's, such as 12 for 0.12, and was converted.",
  },
  'Tables and profiles': {
    constant_columns: cellFree('Columns have a single value; training leaves them out unless `features` names them.'),
    correlation_truncated:
      'The correlation matrix covers the first 1,000 numeric columns; choose others with `columns`.',
    id_like_columns: cellFree(
      'Columns look like identifiers; a job that warns of them left them out, unless `features` names them.',
    ),
    mostly_missing_columns: 'Columns are missing in more than half of the rows; consider leaving them out.',
    no_rows: cellFree('The derived or cleaned dataset has no rows; check the filters.'),
    reading_guessed: cellFree(
      'A result column may come from inputs with different parsing rules; select it from one input.',
    ),
  },
  Training: {
    breaks_callers:
      'A version takes other inputs or gives other answers than the one before it; keep the alias `production` on that one until callers have changed.',
    bounds_cost_accuracy: cellFree(
      'The bounds on serving ruled out a better model; raise `search.maxRowMicroseconds` or `search.maxModelMegabytes`.',
    ),
    bounds_exceeded: cellFree('No trial met the bounds on serving, so the cheapest was taken.'),
    class_not_tested: 'No test row has a class, so the test metrics say nothing about it; add rows of that class.',
    class_rarer_than_folds: 'A class has fewer training rows than there are folds; add rows, or use fewer folds.',
    distances_added: cellFree('Distances between coordinate columns were added as features; nothing needs doing.'),
    duplicate_rows: cellFree(
      'Rows repeat beyond chance, and were kept on one side of every split if possible; remove them if they are a mistake.',
    ),
    empty_vocabulary: "A text column gave no terms, so it adds nothing to the model; relax its stages' filters.",
    fitted_on_sample: cellFree(
      'The final fit used a sample of the rows; the message names the setting that would let it use all.',
    ),
    integers_rounded: cellFree(
      'Integer features beyond 2^53 were rounded; upload them as categories to keep them apart.',
    ),
    layers_taken_as_hidden: cellFree(
      '`layers` was read as the hidden sizes only; give it as `hiddenLayers` if that is meant.',
    ),
    metrics_unweighted: cellFree(
      'The metrics count every row alike, though the fit has weights; give the job a `weightCol`, or the scored dataset that column.',
    ),
    missing_targets: cellFree('Rows without a target were left out.'),
    model_type_chosen: 'Naive Bayes chose its `modelType` from the features; set it to choose yourself.',
    no_better_than_baseline: cellFree(
      'The model does no better than a constant prediction; check the features and the target.',
    ),
    not_converged: cellFree('The fit was still improving at `maxIter`; raise that, or `regParam`.'),
    one_class_predicted:
      'The model predicts one class for every row; try `balance`, another threshold or a weaker penalty.',
    rebalanced_probabilities:
      '`balance` or class weights moved the probabilities far from the true rates; leave them out to get rates.',
    search_cut_short: cellFree(
      'Over a third of the trials did not fit the time budget; raise `search.timeBudgetSeconds`.',
    ),
    sparse_not_shifted: cellFree(
      'Sparse columns were scaled but not centred, so that they stay sparse; nothing needs doing.',
    ),
    task_guessed: cellFree('A target of whole numbers could be classes or a quantity; set `task` to say which.'),
    target_leakage: cellFree(
      'A feature almost determines the target; add it to `ignore` if it is unknown at prediction time.',
    ),
    test_rows_seen: cellFree(
      "Test rows, or a `score` job's rows, were training rows, so their metrics flatter; use other rows.",
    ),
    time_ordered: cellFree(
      'The latest rows are predicted much worse than random ones; set `split.orderBy` to measure that.',
    ),
    trials_failed: 'Some trials failed, and the best of the others was used; their runs hold the errors.',
  },
  'Predictions and score jobs': {
    out_of_range: "A number or date is far outside the training range; check its unit against the version's `inputs`.",
    unexpected_missing: cellFree(
      'A value is missing where no training row lacked one; check where the rows come from.',
    ),
    unseen_category: "A category fits no known value, or several; see the version's `inputs`, or train on newer rows.",
  },
  'Batch prediction': {
    metrics_on_sample: cellFree('The metrics come from a sample of the rows, because all would not fit in memory.'),
    read_differently: cellFree(
      'The dataset was read by other rules than the training file; upload it with `types=*:text` if wrongly.',
    ),
    unknown_targets: cellFree(
      'The metrics leave out rows whose target is unreadable or an unknown class; check those rows.',
    ),
    unusable_weights: cellFree(
      'The metrics leave out rows whose weight is missing, unreadable or negative; check those rows.',
    ),
  },
  'Waiting jobs': {
    no_worker: "No worker is taking jobs; start `fitserve worker` with the API's settings.",
    queue_unavailable: 'The queue cannot be reached; the job goes on when it is back.',
  },
} satisfies CodeSections;
