import { Lane } from 'coldframe';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { needs } from '../support/needs.ts';
import { Project, project } from '../support/project.ts';
import { BUSYBOX, describeOnEngine, docker, get, inside, labelled, laneIdOf } from './support.ts';

const files = {
  'stack/web/Dockerfile': `FROM ${BUSYBOX}\nRUN touch /built`,
  'stack/compose.yml': `
    services:
      web:
        build: web
        container_name: fixed-name
        restart: always
        command: [sh, -c, 'echo "up for $$WHO"; exec httpd -f -p 80 -h /site']
        ports: ['8080:80']
        environment: { ZIP: '08', ANSWER: 'no', WHO: nobody }
        volumes: ['site:/site', 'scratch:/scratch', 'theirs:/theirs']
        healthcheck: { test: [CMD, wget, -qO-, 'http://127.0.0.1'], interval: 1h }
        depends_on:
          seed: { condition: service_completed_successfully }
          cache: { condition: service_started }
      seed:
        image: ${BUSYBOX}
        command: [sh, -c, 'sleep 0.3; echo seeded >> /site/index.html']
        volumes: ['site:/site']
      cache: { image: replaced.test/cache }
      unwanted: { image: unwanted.test/image, volumes: ['scratch:/backup'] }
      unwanted-tool: { image: unwanted.test/image, profiles: [other] }
    volumes:
      site: { name: their-site }
      scratch:
      theirs: { external: true }`,
  'stack/more.yml': `
    services:
      tool: { image: ${BUSYBOX}, command: [sleep, '999'], profiles: [tools], networks: [back], volumes_from: [seed] }
    networks:
      back:`,
};

describeOnEngine(
  'an existing Compose project',
  ['busybox'],
  () => {
    let made;
    let lane;
    beforeAll(async () => {
      await docker('volume', 'create', 'theirs');
      made = new Project({
        ...files,
        'environments/coldframe.yml': `
        compose:
          files: [../stack/compose.yml, ../stack/more.yml]
          profiles: [tools]
          services:
            web: { stateful: true, environment: { WHO: '$$5 at \${cache.address}' } }
        services:
          cache: { image: ${BUSYBOX}, command: [httpd, -f, -h, /etc], ports: [80] }
          caller:
            command: [node, -e, 'fetch(process.argv[1]).then(({ ok }) => process.exit(ok ? 0 : 1))', '\${web.url}']
            ready: exit`,
      });
      lane = await Lane.start(made.laneOptions({ onNotice() {} }));
    });
    afterAll(async () => {
      await lane?.stop();
      made.remove();
    });

    test("its services, their dependencies and its profiles' run in order, under the lane's name", async () => {
      const label = `label=com.docker.compose.project=coldframe-${laneIdOf(lane, 'web')}`;
      const services = await docker(
        'ps',
        '-a',
        '--filter',
        label,
        '--format',
        '{{.Label "com.docker.compose.service"}}',
      );
      expect(services.split('\n').sort()).toEqual(['seed', 'tool', 'web']);
      expect(await get(lane.addressOf('web').url)).toBe('seeded');
      expect(await inside(lane, 'web', 'ls /built; echo $ZIP $ANSWER')).toBe('/built\n08 no');
    });

    test('nothing has a fixed port or name, and the old names still resolve', async () => {
      expect(lane.addressOf('web')['ports.80']).toMatch(/^\d{5}$/);
      expect(await docker('volume', 'ls', '-q')).not.toContain('their-site');
      expect(await inside(lane, 'cache', 'wget -qO- http://fixed-name http://web')).toBe('seeded\nseeded');
      expect(await inside(lane, 'tool', 'wget -qO- http://cache/passwd')).toContain('nobody');
    });

    test('its logs reach the journal, and a stateful service is made anew on the same port', async () => {
      const { url } = lane.addressOf('web');
      await lane.scenario(async (scenario) => {
        await inside(lane, 'web', 'touch /mark /scratch/mark /theirs/mark');
        await scenario.service('web').restart();
        expect(await scenario.service('web').expectLog('up for')).toBe('up for $5 at cache:80');
      });
      await lane.reset();
      expect(await inside(lane, 'web', 'ls /mark /scratch/mark /theirs/mark 2>/dev/null')).toBe('/theirs/mark');
      expect(await get(url)).toBe('seeded');
    });

    test("at the end the lane's volumes are gone, and an external one is not", async () => {
      const label = `com.docker.compose.project=coldframe-${laneIdOf(lane, 'web')}`;
      expect(await labelled(label)).toContain(`coldframe-${laneIdOf(lane, 'web')}_site`);
      await lane.stop();
      expect(await labelled(label)).toEqual([]);
      expect(await docker('volume', 'rm', 'theirs')).toBe('theirs');
    });

    test('a machine without Compose is told so', async () => {
      const options = made.laneOptions({ env: { PATH: made.folder } });
      await expect(Lane.open(options)).rejects.toThrow('neither "docker compose" nor "docker-compose" can be run');
    });

    test.each([
      ['{ files: ../stack/compose.yml, services: [web] }\nqueues: { q: { type: nats, compose: web } }', /does already/],
      ['{ files: ../stack/compose.yml, services: [wbe] }', /coldframe.yml:1: .*"wbe".*Did you mean "web"/],
      ['{ files: ../stack/compose.yml, services: { web: { user: root } } }', /user has no effect on a Compose service/],
      ['{ files: ../stack/none.yml, services: [web] }', /compose.files names .*none.yml, which does not exist/],
      ['{ files: ../broken.yml, services: [web] }', /Compose cannot read .*broken.yml:[\s\S]*imgae/],
      ['{ files: ../stack/compose.yml, services: web }', /compose.services must be/],
      ['{ files: ../stack/compose.yml }', /selects no service/],
    ])('compose: %s is refused', async (keys, error) => {
      const bad = project({
        ...files,
        'broken.yml': 'services: { web: { imgae: x } }',
        'environments/coldframe.yml': `compose: ${keys}`,
      });
      await expect(Lane.open(bad.laneOptions())).rejects.toThrow(error);
    });
  },
  [needs.program('docker-compose')],
);
