"""A RIS by python-hl7, on loopback. It prints its port, and then each message as JSON. The arguments are its first answers."""
import asyncio
import json
import sys

from hl7.mllp import start_hl7_server

answers = sys.argv[1:]


def describe(message):
    def value(name, field, component=1, part=1, index=1):
        return message.extract_field(name, index, field, 1, component, part)

    observations = range(1, len(message.segments('OBX')) + 1)
    return {
        'segments': ' '.join(dict.fromkeys(str(segment[0]) for segment in message)),
        'type': [value('MSH', 9), value('MSH', 9, 2), value('MSH', 12)],
        'controlId': value('MSH', 10),
        'patient': [value('PID', 3), value('PID', 5), value('PID', 5, 2), value('PID', 7)],
        'order': [value('OBR', 2), value('OBR', 3), value('OBR', 4), value('OBR', 18)],
        'status': ''.join(sorted({value('OBR', 25), *(value('OBX', 11, index=i) for i in observations)})),
        'author': [value('OBR', 32, 1, 2), value('OBR', 32, 1, 3)],
        'lines': [value('OBX', 5, index=i) for i in observations],
    }


async def take(reader, writer):
    message = await reader.readmessage()
    print(json.dumps(describe(message)), flush=True)
    answer = answers.pop(0) if answers else 'AA'
    if answer != 'close':
        ack = message.create_ack('AA' if answer == 'other' else answer)
        if answer == 'other':
            ack.assign_field('X', 'MSA', 1, 2)
        if answer == 'AE':
            ack.assign_field('Unknown order', 'MSA', 1, 3)
        writer.writemessage(ack)
        await writer.drain()
    writer.close()


async def main():
    async with await start_hl7_server(take, '127.0.0.1', 0, encoding='utf-8') as server:
        print(server.sockets[0].getsockname()[1], flush=True)
        await server.serve_forever()


asyncio.run(main())
