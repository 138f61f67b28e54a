import type { Burner } from './burner';
import { drutilBurner } from './drutil';
import { imapiBurner } from './imapi';
import { xorrisoBurner } from './xorriso';

export const burner: Burner =
  process.platform === 'win32' ? imapiBurner : process.platform === 'darwin' ? drutilBurner : xorrisoBurner;
