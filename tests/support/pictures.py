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
