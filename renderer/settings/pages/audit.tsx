import { AuditTrail } from '../../users/AuditTrail';
import type { Section } from './section';

export const audit: Section[] = [{ title: 'Audit trail', before: () => <AuditTrail /> }];
