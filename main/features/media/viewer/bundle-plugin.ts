import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Plugin } from 'vite';

const NAME = 'virtual:disc-viewer';

/** For the build: a module with the text of the disc viewer's page. Browsers refuse ES modules under file://. */
export function discViewerPage(root: string): Plugin {
  const folder = join(root, 'renderer/features/media/disc-viewer');
  return {
    name: 'disc-viewer-page',
    resolveId: (source) => (source === NAME ? `\0${NAME}` : undefined),
    async load(id) {
      if (id !== `\0${NAME}`) return undefined;
      const built = await build({
        root,
        configFile: false,
        logLevel: 'error',
        build: {
          write: false,
          target: 'es2020',
          lib: { entry: join(folder, 'main.ts'), formats: ['iife'], name: 'discViewer' },
        },
      });
      const [result] = [built].flat();
      if (!result || !('output' in result)) throw new Error("The disc's viewer was not built.");
      const text = (name: string): string => readFileSync(join(folder, name), 'utf8');
      const page = { html: text('index.html'), style: text('style.css'), script: result.output[0].code };
      return `export default ${JSON.stringify(page)};`;
    },
  };
}
