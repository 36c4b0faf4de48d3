"""Pictures for the thumbnails' tests and benchmark: whole ones, and ones that lie about their size."""

import io
import random
import struct
import zlib

from PIL import Image, ImageChops, ImageStat

QUARTERS = ["#e02020", "#20a040", "#2040e0", "#f0d020"]


def quarters(width, height):
    """Four colours, so that every turn and mirror image differs."""
    picture = Image.new("RGB", (2, 2))
    for index, colour in enumerate(QUARTERS):
        picture.paste(colour, (index % 2, index // 2, index % 2 + 1, index // 2 + 1))
    return picture.resize((width, height), Image.Resampling.NEAREST)


def noise(width, height, seed=1):
    return Image.frombytes("RGB", (width, height), random.Random(seed).randbytes(width * height * 3))


def photo(width, height):
    """Soft shapes with grain: as a JPEG of quality 92, about as many bytes for each pixel as a camera's."""
    shapes = noise(width // 100, height // 100).resize((width, height), Image.Resampling.BICUBIC)
    return Image.blend(shapes, noise(width, height, seed=2), 0.1)


def encode(picture, kind, **options):
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


def decode(data):
    picture = Image.open(io.BytesIO(data))
    picture.load()
    return picture


def distance(thumbnail, original):
    """The mean difference of a channel, from 0 to 255, from what Pillow makes of the original."""
    expected = original.convert("RGB").resize(thumbnail.size, Image.Resampling.BOX)
    return max(ImageStat.Stat(ImageChops.difference(thumbnail.convert("RGB"), expected)).mean)


def png(width, height, rows, *, interlaced=False):
    """Of 8-bit RGB. `rows` are the filtered rows, which need not agree with the size."""

    def chunk(name, data):
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    header = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, interlaced)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")


def interlaced_png(picture):
    """Pillow writes none."""
    passes = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]
    rows = b"".join(
        b"\0" + b"".join(bytes(picture.getpixel((x, y))) for x in range(left, picture.width, across))
        for left, top, across, down in passes
        for y in range(top, picture.height, down)
    )
    return png(*picture.size, rows, interlaced=True)


def overwrite(data, after, skip, replacement):
    start = data.index(after) + len(after) + skip
    return data[:start] + replacement + data[start + len(replacement) :]


def jpeg_claiming(width, height, picture=None, **options):
    frame = b"\xff\xc2" if options.get("progressive") else b"\xff\xc0"
    data = encode(picture or quarters(64, 64), "JPEG", **options)
    return overwrite(data, frame, 3, struct.pack(">HH", height, width))


def jpeg_with_scans(count):
    data = encode(quarters(64, 64), "JPEG", progressive=True)
    return data[:-2] + data[data.rindex(b"\xff\xda") : -2] * count + data[-2:]


def gif_claiming(width, height):
    return overwrite(encode(quarters(64, 64), "GIF"), b"GIF8", 2, struct.pack("<HH", width, height))


def webp_claiming(width, height, *, on_small_canvas=False):
    """With EXIF data, the file has a canvas size beside the frame's own."""
    options = {"exif": b"II*\0\x08\0\0\0\0\0"} if on_small_canvas else {}
    data = encode(quarters(64, 64), "WEBP", **options)
    return overwrite(data, b"\x9d\x01\x2a", 0, struct.pack("<HH", width, height))


def riff_chunk(name, data):
    return name + struct.pack("<I", len(data)) + data + b"\0" * (len(data) % 2)


def webp(*chunks):
    return riff_chunk(b"RIFF", b"WEBP" + b"".join(chunks))


def packed_bits(fields):
    """Each field is a number and its width. The lowest bit comes first."""
    digits = "".join(f"{number:0{width}b}"[::-1] for number, width in fields)
    return int(digits[::-1], 2).to_bytes((len(digits) + 7) // 8, "little")


def lossless_stream(groups):
    """Without its header, for any size. Each group of codes takes 10 bytes here, and 6 KiB in a decoder."""

    def only(symbol):
        return [(1, 1), (0, 1), (1, 1), (symbol, 8)]

    def one_colour(red=0, green=0):
        return [(0, 1), *only(green), *only(red), *only(0), *only(0), *only(0)]

    # All of 2,048 symbols have 11 bits. That length is the fifteenth in the format's order, and needs no bits itself.
    wide = [(0, 1), (15 - 4, 4), *[(0, 3)] * 14, (1, 3), (1, 1), (5, 3), (2048 - 2, 12)]
    group = [*wide, *[(1, 1), (0, 3)] * 4]
    predictor = [(1, 1), (0, 2), (0, 3), *one_colour()]
    cache, map_of_groups = [(1, 1), (11, 4)], [(1, 1), (0, 3), *one_colour(*divmod(groups - 1, 256))]
    return packed_bits([*predictor, (0, 1), *cache, *map_of_groups, *group * groups]) + bytes(64 * 64 * 2)


def webp_with_codes(groups, place="colours"):
    """Of 64 x 64 pixels. The lossless stream has their colours or their opacity, perhaps "of a frame"."""
    sides = (63).to_bytes(3, "little") * 2
    if place.startswith("colours"):
        header = packed_bits([(0x2F, 8), (63, 14), (63, 14), (0, 4)])
        content = riff_chunk(b"VP8L", header + lossless_stream(groups))
    else:
        content = riff_chunk(b"ALPH", b"\1" + lossless_stream(groups)) + encode(quarters(64, 64), "WEBP")[12:]
    if place.endswith("of a frame"):
        frame = riff_chunk(b"ANMF", bytes(6) + sides + bytes(4) + content)
        return webp(riff_chunk(b"VP8X", b"\x12\0\0\0" + sides), riff_chunk(b"ANIM", bytes(6)), frame)
    return webp(content) if place == "colours" else webp(riff_chunk(b"VP8X", b"\x10\0\0\0" + sides), content)
