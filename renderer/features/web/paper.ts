import type { ShellInput } from '#app/contract/shell';
import { paperPage } from '#app/view/paper-page';

let last: { frame: HTMLIFrameElement; urls: string[] } | undefined;

/** Through the browser's dialog, which does not tell whether it was cancelled, nor always when it has closed. */
export async function printDocument(html: string, urls: string[] = []): Promise<true> {
  last?.frame.remove();
  last?.urls.forEach((url) => URL.revokeObjectURL(url));
  const frame = Object.assign(document.createElement('iframe'), {
    srcdoc: html,
    title: 'Printed page',
    inert: true,
  });
  frame.sandbox.add('allow-same-origin', 'allow-modals');
  frame.style.cssText = 'position: fixed; width: 0; height: 0; border: 0';
  last = { frame, urls };
  await new Promise((resolve) => Object.assign(document.body.appendChild(frame), { onload: resolve }));
  frame.contentWindow!.print();
  return true;
}

export function printPages(paper: ShellInput<'shell.printPages'>): Promise<true> {
  const urls = paper.pages.map((png) => URL.createObjectURL(new Blob([png.slice()], { type: 'image/png' })));
  return printDocument(
    `${paperPage(paper, urls)}<style>@page { size: ${paper.width}mm ${paper.height}mm }</style>`,
    urls,
  );
}
