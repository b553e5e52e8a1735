// Counts what the lane's process holds after its last scenario. Imported last, so its AfterAll precedes the lane's stop.
import { writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { AfterAll } from '@cucumber/cucumber';

// A leak of listeners on anything that is not counted below.
process.on('warning', (warning) => {
  if (warning.name === 'MaxListenersExceededWarning') throw warning;
});

AfterAll(() => {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  const handles = process._getActiveHandles();
  const listenersOf = (emitter) => (emitter.eventNames?.() ?? []).flatMap((name) => emitter.listeners(name));
  const census = {
    peak: process.resourceUsage().maxRSS / 1024,
    heap: process.memoryUsage().heapUsed / 2 ** 20,
    sockets: process.getActiveResourcesInfo().filter((kind) => kind === 'TCPSocketWrap').length,
    listeners: [process, ...handles].flatMap(listenersOf).length,
  };
  writeFileSync(process.env.CENSUS_FILE, JSON.stringify(census));
});
