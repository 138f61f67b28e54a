import type { Core } from '../core/core';
import type { Feature } from '../core/feature';
import { backupFeature } from '../features/backup';
import { correctionsFeature } from '../features/corrections';
import { deidentifyFeature } from '../features/deidentify';
import { dicomwebFeature } from '../features/dicomweb';
import { examsFeature } from '../features/exams';
import { mediaFeature } from '../features/media';
import { ordersFeature } from '../features/orders';
import { printFeature } from '../features/print';
import { readingFeature } from '../features/reading';
import { rulesFeature } from '../features/rules';
import { supportFeature } from '../features/support';
import { transferFeature } from '../features/transfer';
import { usersFeature } from '../features/users';
import { webFeature, type Attach } from '../features/web';

/** A feature is listed after those that it depends on, since they stop and close in reverse order. */
export function createFeatures(core: Core, attachBrowser: Attach): Feature[] {
  const transfer = transferFeature(core);
  const exams = examsFeature(core);
  const corrections = correctionsFeature(core);
  const media = mediaFeature(core);
  const dicomweb = dicomwebFeature(core);
  return [
    usersFeature(core),
    supportFeature(core),
    deidentifyFeature(core),
    transfer,
    exams,
    corrections,
    printFeature(core),
    media,
    rulesFeature(core, { transfer, exams, corrections, media }),
    ordersFeature(core, corrections),
    readingFeature(core),
    backupFeature(core),
    dicomweb,
    webFeature(core, attachBrowser, media, dicomweb),
  ];
}
