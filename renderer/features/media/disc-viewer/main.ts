import {
  CATALOGUE_PATH,
  type Catalogue,
  type Entry,
  type StudyHeading,
} from '#app/features/media/disc-viewer';
import { connectControls } from './controls';
import { byId, create, say } from './elements';
import { loadScript } from './load';
import { Viewport } from './viewport';

const viewport = new Viewport();

function documentOf(entry: Exclude<Entry, { kind: 'stack' }>): HTMLElement {
  if (entry.kind === 'note') return create('p', entry.text);
  if (entry.kind === 'page') {
    const frame = create('iframe');
    frame.setAttribute('sandbox', 'allow-same-origin');
    return Object.assign(frame, { title: entry.title, src: entry.path });
  }
  const paragraph = create('p');
  paragraph.append(
    Object.assign(create('a', `Open the PDF: ${entry.title}`), { href: entry.path, target: '_blank' }),
  );
  return paragraph;
}

function show(entry: Entry, heading: StudyHeading): void {
  const isStack = entry.kind === 'stack';
  for (const id of ['tools', 'stage', 'help']) byId(id).hidden = !isStack;
  byId('document').hidden = isStack;
  if (isStack) viewport.open(entry, heading);
  else byId('document').replaceChildren(documentOf(entry));
}

function list({ disc, studies }: Catalogue): void {
  const nav = byId('studies');
  say('disc', disc);
  for (const study of studies) {
    nav.append(create('h2', study.patient), create('p', `${study.identity}\n${study.study}`.trim()));
    for (const entry of study.entries) {
      const button = create(
        'button',
        entry.kind === 'stack' ? `${entry.title} (${entry.parts.length})` : entry.title,
      );
      button.onclick = () => {
        nav.querySelector('[aria-current]')?.removeAttribute('aria-current');
        button.setAttribute('aria-current', 'true');
        show(entry, study);
      };
      nav.append(button);
    }
  }
  nav.querySelector('button')?.click();
}

connectControls(viewport);
byId('document').replaceChildren();
loadScript<Catalogue>(CATALOGUE_PATH)
  .then(list)
  .catch((error: Error) => byId('document').replaceChildren(create('p', error.message)));
