import { audit } from './audit';
import { exams } from './exams';
import { library } from './library';
import { media } from './media';
import { nodes } from './nodes';
import { hl7, orders } from './orders';
import { printers } from './printers';
import { reading } from './reading';
import { rules } from './rules';
import { station } from './station';
import { users } from './users';

export const pages = {
  Station: station,
  Nodes: nodes,
  Printers: printers,
  HL7: hl7,
  Orders: orders,
  Exams: exams,
  Reading: reading,
  Library: library,
  Media: media,
  Rules: rules,
  Users: users,
  'Audit trail': audit,
};

export type PageName = keyof typeof pages;
