import { expect, test } from 'vitest';
import { queueContract } from './contract.ts';

queueContract('nsq', ({ lane, startGuest }) => {
  test('"channels" keeps messages for a service that subscribes late, and the lane removes its topic', async () => {
    const topics = async () =>
      (await (await fetch(`${lane().addressOf('events').http_url}/stats?format=json&topic=late`)).json()).topics;
    const guest = await startGuest(['late'], { channels: { late: 'worker' } });
    await guest.scenario(async (scenario) => {
      await scenario.queue().publish('late', { text: 'a' });
      await expect
        .poll(async () => (await topics())[0].channels)
        .toContainEqual(expect.objectContaining({ channel_name: 'worker', depth: 1 }));
    });
    await guest.stop();
    expect(await topics()).toBeNull();
  });
});
