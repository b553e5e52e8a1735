import type { Simulation } from './simulation.ts';

const ON_A_TERMINAL = 1000;
const IN_A_LOG = 5000;

/** One line that is rewritten on a terminal, and a line now and then in a log. Returns the function that ends it. */
export function showProgress(simulation: Simulation, stream: NodeJS.WriteStream): () => void {
  const began = performance.now();
  let last = { at: began, count: 0 };
  const tell = (): void => {
    const now = { at: performance.now(), count: simulation.tally.total('count') };
    const rate = Math.round((1000 * (now.count - last.count)) / (now.at - last.at));
    const line = `${Math.round((now.at - began) / 1000)} s: ${simulation.activeClients} clients, ${now.count} actions (${rate}/s), ${simulation.tally.total('errors')} errors`;
    stream.write(stream.isTTY ? `\r\x1b[K${line}` : `coldframe: ${line}\n`);
    last = now;
  };
  const timer = setInterval(tell, stream.isTTY ? ON_A_TERMINAL : IN_A_LOG);
  return () => {
    clearInterval(timer);
    if (stream.isTTY) stream.write('\r\x1b[K');
  };
}
