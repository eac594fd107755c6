import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { useServer } from '../support/server.js';
import { homes, SLOW_ESTIMATOR, toCsv } from '../support/tables.js';

const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
  process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
);
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);

// .ci/run installs Chromium and names it, so there this is never skipped.
(executablePath ? describe : describe.skip)('in Chromium', () => {
  const server = useServer({ ADMIN_API_KEY: 'the-admin-key-of-this-test' });
  let browser;

  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath,
      args: ['--disable-quic', '--disable-component-update', '--disable-sync'],
    });
  });
  afterAll(() => browser.close());

  test('a user goes from a key and an upload to a promoted version and a prediction, and sees markup as text', async () => {
    const context = await browser.newContext();
    // The test's own time limit ends a wait that is in vain.
    context.setDefaultTimeout(0);
    const complaints = [];
    context
      .on('console', (message) => complaints.push(message.text()))
      .on('weberror', (error) => complaints.push(error.error().message));
    const page = await context.newPage();
    const click = (name) => page.getByRole('button', { name, exact: true }).click();
    const openReport = async () => (await Promise.all([context.waitForEvent('page'), click('Open report')]))[0];
    await page.goto(server.origin);

    await page.getByLabel('API key').fill('wrong');
    await click('Continue');
    await page.getByText('That key is not valid.').waitFor();
    await page.getByLabel('API key').fill(server.key);
    await click('Continue');

    const rows = homes(300).map(({ area, age, dear }) => ({ '<script>': area, age, dear: `<b>${dear}</b>` }));
    await page
      .getByLabel('File')
      .setInputFiles({ name: '<i>homes.csv', mimeType: 'text/csv', buffer: Buffer.from(toCsv(rows)) });
    await click('Upload');
    await page.getByRole('cell', { name: '<script>', exact: true }).waitFor();
    expect(await page.locator('h1').textContent()).toBe('<i>homes.csv');
    const datasetReport = await openReport();
    await datasetReport.getByRole('cell', { name: '<script>', exact: true }).first().waitFor();
    expect(await datasetReport.evaluate('[document.scripts.length, getComputedStyle(document.body).maxWidth]')).toEqual(
      [0, '1120px'],
    );

    await page.getByLabel(/^Target/).selectOption('dear');
    await page.getByLabel('Model name').fill('no spaces');
    await page.getByLabel('Seconds to search').fill('3');
    await click('Train');
    expect(await page.getByRole('alert').textContent()).toContain('letters, digits');
    await page.getByLabel('Model name').fill('dear');
    // A slow job holds the worker, so that the search cannot end before its progress is shown.
    const { body: slow } = await server.post('/v1/jobs', {
      type: 'train',
      datasetId: (await server.upload(toCsv(homes(4000)))).id,
      target: 'band',
      estimator: SLOW_ESTIMATOR,
    });
    await click('Train');
    await page.getByRole('progressbar').waitFor();
    await server.post(`/v1/jobs/${slow.id}/cancel`);
    await (await openReport()).getByText('beats always answering').waitFor();

    await click('Try the model');
    await click('Promote');
    await page.getByRole('cell', { name: 'production' }).waitFor();
    await page.getByLabel('<script>').fill('149');
    await click('Predict');
    expect(await page.locator('.answer').textContent()).toBe('dear: <b>Yes</b>');
    expect(await page.locator('main script, main b, main i').count()).toBe(0);
    expect(complaints.filter((text) => !/status of (401|422)/.test(text))).toEqual([]);
  });
});
