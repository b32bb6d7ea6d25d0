"""Changes words and lines, since a changed byte mostly makes a line that is not understood."""

_EXTREMES = b"""
    0 1 -1 32 33 255 256 65535 65536 4294967295 4294967296 1.10 0.0.0.0 255.255.255.255 0.0.0.0/0
    224.0.0.1 10.0.0.1/32 ::/0 :: fe80::1 any no none Null0 lo * ( \xc2\xb2 \x1b[2J null [] {}
""".split()


def mutate(data, seeds, random):
    first, lines = data[:1], data[1:].split(b"\n")
    donors = random.choice(seeds)[1:].split(b"\n")
    for _ in range(random.randint(1, 3)):
        at, kind = random.randrange(len(lines)), random.randrange(5)
        words = lines[at].split(b" ")
        place = random.randrange(len(words))
        if kind == 0:
            lines.insert(at, random.choice(donors))
        elif kind == 1:
            lines[at] = b"" if random.random() < 0.7 else b" no " + lines[at].strip()
        elif kind == 2:
            lines[at] = b" ".join(words[:place] + words[place + 1 :])
        else:
            choices = _EXTREMES if kind == 3 else random.choice(donors).split(b" ")
            words[-1 if random.random() < 0.5 else place] = random.choice(choices)
            lines[at] = b" ".join(words)
    return first + b"\n".join(lines)
