import type { BrowserWindow } from 'electron';
import { RequestError } from '#app/base/errors';
import type { Handover, MenuSection, PageMessage, WindowContents } from '#app/contract/shell';
import { shareMemory } from './memory-shares';
import { setMenu } from './menu';
import { freeMonitor, watchMonitor } from './monitors';
import { linkPage, type Emit } from './page-link';
import { createFirstWindow, createFurtherWindow } from './window';

const MOST_WINDOWS = 8;

export interface OpenWindow {
  window: BrowserWindow;
  emit: Emit;
  /** The tab that a further window was opened for. Null for the first window. */
  handover: Handover | null;
  contents: WindowContents;
  menu: MenuSection[];
  /** In bytes, of frames and volumes. */
  memory: { held: number; share: number };
}

/** All the windows. The first has the saved tabs, and closing it closes the rest. */
export class Windows {
  private readonly all: OpenWindow[] = [];
  private focused: OpenWindow | undefined;

  constructor(
    private readonly preload: string,
    private readonly answer: (message: PageMessage, owner: OpenWindow) => Promise<unknown>,
  ) {}

  open(handover: Handover | null): OpenWindow {
    if (this.all.length >= MOST_WINDOWS)
      throw new RequestError('usage', `At most ${MOST_WINDOWS} windows can be open.`);
    const windows = this.all.map(({ window }) => window);
    const window = windows[0]
      ? createFurtherWindow(this.preload, windows[0], freeMonitor(windows))
      : createFirstWindow(this.preload);
    const emit = linkPage(window, (message) => this.answer(message, owner));
    const owner: OpenWindow = {
      window,
      emit,
      handover,
      contents: { tabs: [], patient: null },
      menu: [],
      memory: { held: 0, share: 0 },
    };
    this.all.push(owner);
    this.focused = owner;
    watchMonitor(window, (monitor) => emit({ name: 'shell.monitorChanged', payload: { monitor } }));
    window.on('focus', () => this.setMenu((this.focused = owner), owner.menu));
    window.once('closed', () => {
      this.all.splice(this.all.indexOf(owner), 1);
      if (!handover) return [...this.all].forEach((other) => other.window.close());
      if (this.focused === owner && this.all[0])
        this.setMenu((this.focused = this.all[0]), this.focused.menu);
      this.tellOfOthers();
      this.shareOut();
    });
    return owner;
  }

  readonly broadcast: Emit = (event) => this.all.forEach(({ emit }) => emit(event));

  /** The system has one menu, which is the focused window's. */
  setMenu(owner: OpenWindow, menu: MenuSection[]): void {
    owner.menu = menu;
    if (owner === this.focused) setMenu(menu, (id) => owner.emit({ name: 'shell.command', payload: { id } }));
  }

  setContents(owner: OpenWindow, contents: WindowContents): void {
    owner.contents = contents;
    this.tellOfOthers();
  }

  /** Returns the window's share. */
  setMemoryHeld(owner: OpenWindow, bytes: number): number {
    owner.memory.held = bytes;
    this.shareOut();
    return owner.memory.share;
  }

  raiseTab(id: string): void {
    const owner = this.all.find(({ contents }) => contents.tabs.includes(id));
    if (!owner) return;
    owner.emit({ name: 'shell.showTab', payload: { id } });
    if (owner.window.isMinimized()) owner.window.restore();
    owner.window.focus();
  }

  private shareOut(): void {
    shareMemory(this.all.map(({ memory }) => memory.held)).forEach((bytes, i) => {
      const { memory, emit } = this.all[i]!;
      if (bytes !== memory.share) emit({ name: 'shell.memoryShare', payload: { bytes } });
      memory.share = bytes;
    });
  }

  private tellOfOthers(): void {
    for (const owner of this.all) {
      const windows = this.all.filter((other) => other !== owner).map(({ contents }) => contents);
      owner.emit({ name: 'shell.otherWindows', payload: { windows } });
    }
  }
}
