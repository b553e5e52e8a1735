/** Ends the run with each skipped suite and its reason, so that no skip goes unseen. */
export default class SkipReporter {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap((module) => [...module.children.allTests('skipped')]);
    for (const test of skipped.filter((test) => test.result().note)) {
      console.log(`Skipped "${test.fullName}": ${test.result().note}`);
    }
    if (skipped.length > 0 && process.env.COLDFRAME_TEST_REQUIRE_PEERS) {
      console.log(`${skipped.length} tests were skipped, which is a failure here.`);
      process.exitCode = 1;
    }
  }
}
