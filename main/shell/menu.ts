import { Menu, type MenuItemConstructorOptions } from 'electron';
import type { MenuSection } from '#app/contract/shell';

const isMac = process.platform === 'darwin';

let built = '';
let run: (id: string) => void;

/** Builds the system's menu from the page's command table. */
export function setMenu(sections: MenuSection[], onChosen: (id: string) => void): void {
  run = onChosen;
  // Building holds up the images that pass through this process, so it is spared where only `enabled` differs.
  const shape = JSON.stringify(sections, (key, value: unknown) => (key === 'enabled' ? undefined : value));
  if (shape === built) {
    const items = Menu.getApplicationMenu()!.items.flatMap(({ submenu }) => submenu?.items ?? []);
    const enabled = new Map(
      sections.flatMap((section) => section.items.map((item) => [item.id, item.enabled])),
    );
    for (const item of items) item.enabled = enabled.get(item.id) ?? item.enabled;
    return;
  }
  built = shape;
  const menus = sections.map(({ label, items }): MenuItemConstructorOptions => ({
    label,
    submenu: items.flatMap(
      ({ id, label, accelerator, enabled, startsGroup }): MenuItemConstructorOptions[] => [
        ...(startsGroup ? [{ type: 'separator' as const }] : []),
        {
          id,
          label,
          enabled,
          // macOS registers every accelerator, and a bare letter would then be taken from text fields.
          accelerator:
            isMac && !accelerator?.startsWith('Ctrl+')
              ? undefined
              : accelerator?.replace('Ctrl', 'CmdOrCtrl'),
          registerAccelerator: false,
          click: () => run(id),
        },
      ],
    ),
  }));
  // On macOS, copy and paste work only through the Edit menu.
  if (isMac) menus.splice(0, 1, { role: 'appMenu' }, ...menus.slice(0, 1), { role: 'editMenu' });
  Menu.setApplicationMenu(Menu.buildFromTemplate(menus));
}
