import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { findProgram } from '../../src/files/find-program.ts';
import { htmlReport } from '../../src/report/html/document.ts';
import { readRun } from '../../src/report/run/read-run.ts';
import { describeWith, needs } from '../support/needs.ts';
import { Project } from '../support/project.ts';
import { ENVIRONMENT, FLAGS, MARKUP, TROUBLED } from './troubled-suite.ts';

describeWith([needs.program('chromium')], 'the HTML report in Chromium', () => {
  let made;
  let browser;
  beforeAll(async () => {
    made = new Project(TROUBLED);
    [browser] = await Promise.all([
      chromium.launch({ executablePath: findProgram('chromium') }),
      made.cucumber(FLAGS, { env: ENVIRONMENT }),
    ]);
  });
  afterAll(async () => {
    await browser?.close();
    made.remove();
  });

  /** Offline. Any script error, console message or further request fails the test. */
  async function open(hash = '', file = 'reports/coldframe.html') {
    const page = await browser.newPage({ offline: true });
    const noise = [];
    for (const name of ['pageerror', 'console']) page.on(name, (each) => noise.push(each.text?.() ?? each));
    page.on('request', (request) => request.isNavigationRequest() || noise.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(noise).toEqual([]);
    });
    await page.goto(pathToFileURL(made.path(file)).href + hash);
    await page.waitForSelector('main > *');
    return page;
  }
  const listed = (page) => page.locator('nav li .text').evaluateAll((all) => all.map((each) => each.firstChild.data));
  const heading = (page, name) => page.locator('main h2', { hasText: name }).waitFor();

  test('puts failures first, and opens on the first', async () => {
    const page = await open();
    expect(await page.textContent('h1')).toBe('7 of 10 scenarios failed');
    expect((await listed(page)).join()).toBe(
      'secrets,text,row,poll,hang,hook,undefined,flaky,secrets are compared as they are,row',
    );
    expect(await page.textContent('.failure pre')).toMatch(/\$\.LICENCE: expected(?![\s\S]*Timeline)/);
    expect(await page.textContent('.facts code')).toBe('COLDFRAME_ENV=local npx cucumber-js features/a.feature:9');
  });

  test('shows a payload that holds </script> as text', async () => {
    const page = await open('#features/a.feature:18');
    await page.click('.http-response > summary');
    expect(await page.textContent('.payload')).toBe(`\\x1b[2J\\x07${MARKUP}`);
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.title()).toBe('Failed · Coldframe');
  });

  test('draws calls under their step, between lifelines, with every digit', async () => {
    const page = await open('#features/a.feature:27');
    expect(await page.locator('.party b').allTextContents()).toEqual(['I', 'app']);
    const step = page.locator('.step', { hasText: 'I send a GET request' });
    const [from, to, arrow] = await Promise.all(
      [page.locator('.party.actor'), page.locator('.party.service'), step.locator('.rightward')].map((each) =>
        each.boundingBox(),
      ),
    );
    expect(arrow.x).toBeCloseTo(from.x + from.width / 2, -1);
    expect(arrow.x + arrow.width).toBeCloseTo(to.x + to.width / 2, -1);
    await step.locator('.http-response > summary').press('Enter');
    expect(await step.locator('.payload').textContent()).toBe('{\n  "state": "waiting",\n  "id": 9007199254740993\n}');
  });

  test('filters by text, tag and status, and shows each attempt of a flaky scenario', async () => {
    const page = await open();
    await page.getByLabel('Filter').fill('EXPECTED done');
    expect(await listed(page)).toEqual(['poll']);
    await page.getByLabel('Filter').fill('');
    await page.getByLabel('Tag').selectOption('@fine');
    expect(await listed(page)).toEqual(['flaky', 'secrets are compared as they are']);
    await page.getByRole('button', { name: '1 passed on retry' }).click();
    expect(await listed(page)).toEqual(['flaky']);
    await page.click('nav li a');
    await heading(page, 'passed on retry');
    expect(await page.textContent('.failure')).toContain('the first attempt');
    await page.getByRole('button', { name: 'Attempt 2' }).click();
    expect(await page.locator('.failure').count()).toBe(0);
  });

  test('works by keyboard', async () => {
    const page = await open();
    await page.keyboard.press('j');
    await heading(page, 'text');
    await page.keyboard.type('/poll');
    await page.keyboard.press('ArrowDown');
    await heading(page, 'poll');
    const before = await page.locator('.event').count();
    await page.locator('main button.gap').press('Enter');
    expect(await page.locator('.event').count()).toBeGreaterThan(before);
  });

  test('shows where the time went, in light and in dark', async () => {
    const page = await open('#overview');
    expect(await page.textContent('.time')).toMatch(/^Start-up [1-9].*Resets .*Steps [1-9]/);
    expect(await page.locator('caption').allTextContents()).toEqual([
      'Slowest scenarios',
      'Costliest steps',
      'Start-up',
    ]);
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    const light = await background();
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await background()).not.toBe(light);
    await page.getByRole('button', { name: 'Light / dark' }).click();
    expect(await background()).toBe(light);
  });

  test('draws only a page of 2,000 scenarios, and reaches every one', async () => {
    const run = await readRun(made.path('reports/messages.ndjson'));
    const scenarios = Array.from({ length: 2000 }, (_, n) => ({
      ...run.scenarios[n % 10],
      id: `f:${n}`,
      name: `case-${n}.`,
    }));
    writeFileSync(made.path('big.html'), htmlReport({ ...run, scenarios }));
    const page = await open('', 'big.html');
    expect(await page.locator('body *').count()).toBeLessThan(1500);
    await page.locator('nav li').last().scrollIntoViewIfNeeded();
    await page.locator('nav li').nth(150).waitFor();
    await page.getByLabel('Filter').fill('case-1993.');
    await page.click('nav li a');
    await heading(page, 'case-1993.');
    expect(await page.textContent('.diagram')).toContain('the response status is 200');
  });
});
