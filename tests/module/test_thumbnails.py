"""What `FILE?thumbnail` makes of pictures, whole or not. Pillow is the oracle."""

import io
import os
import random
import struct
import subprocess

import pytest
from PIL import Image, ImageCms, ImageOps
from support import pictures
from support.httpd import PROJECT, memory_kib, one_process
from support.pictures import decode, distance, encode, noise, quarters
from support.trees import File, build

ON = "IndexThumbnails On\n"
WIDE = quarters(900, 600)
KINDS = {
    "baseline.jpg": lambda: encode(WIDE, "JPEG"),
    "eighth.JPEG": lambda: encode(quarters(3301, 2203), "JPEG"),
    "progressive.jpg": lambda: encode(WIDE, "JPEG", progressive=True, subsampling=0),
    "restarts.jpg": lambda: encode(WIDE, "JPEG", restart_marker_rows=1, subsampling=1),
    "gray.jpg": lambda: encode(WIDE.convert("L"), "JPEG"),
    "cmyk.jpg": lambda: encode(WIDE.convert("CMYK"), "JPEG"),
    "ycck.jpg": lambda: as_ycck(encode(WIDE.convert("CMYK"), "JPEG")),
    "rgb.jpg": lambda: encode(WIDE, "JPEG", keep_rgb=True),
    "with-video.jpg": lambda: encode(WIDE, "JPEG") + b"\xff\xda\0\2" * 500,
    "rgb.png": lambda: encode(WIDE, "PNG"),
    "palette.png": lambda: encode(WIDE.quantize(4), "PNG", bits=2),
    "one-bit.png": lambda: encode(WIDE.convert("1", dither=Image.Dither.NONE), "PNG"),
    "interlaced.png": lambda: pictures.interlaced_png(quarters(450, 300)),
    "animated.png": lambda: encode(WIDE, "PNG", save_all=True, append_images=[ImageOps.flip(WIDE)]),
    "interlaced.gif": lambda: encode(WIDE, "GIF", interlace=True),
    "animated.gif": lambda: encode(WIDE, "GIF", save_all=True, append_images=[ImageOps.flip(WIDE)]),
    "unknown-extension.gif": lambda: gif_with(b"!\x99\x03,!;\x02ab\0"),
    "stray-zero.gif": lambda: gif_with(b"!\xfe\x01a\0\0"),
    "stray-bytes.gif": lambda: gif_with(b"\0\0\x07"),
    "lossy.webp": lambda: encode(WIDE, "WEBP"),
    "lossless.webp": lambda: encode(WIDE, "WEBP", lossless=True),
    "animated.webp": lambda: encode(WIDE, "WEBP", save_all=True, append_images=[ImageOps.flip(WIDE)]),
    "really-a-png.jpg": lambda: encode(WIDE, "PNG"),
}


def as_ycck(jpeg):
    """Photoshop's form of CMYK, which the last byte of Adobe's segment names."""
    transform = jpeg.index(b"Adobe") + 11
    return jpeg[:transform] + b"\2" + jpeg[transform + 1 :]


def gif_with(blocks):
    """The blocks come right after the header and its palette."""
    plain = encode(WIDE, "GIF")
    start = 13 + (6 << (plain[10] & 7))
    return plain[:start] + blocks + plain[start:]


def thumbnail(server, name):
    answer = server.get(f"/{name}?thumbnail")
    assert (answer.status, answer.headers["Content-Type"]) == (200, "image/jpeg"), (name, answer.body)
    assert len(answer.body) < 60_000
    return decode(answer.body)


def warmed_up(serve, name, threads):
    """A server and its only worker, which has made that thumbnail, so that a first decode's costs are behind it."""
    server = serve(ON + one_process(threads))
    thumbnail(server, name)
    [worker] = server.workers()
    return server, worker


def test_each_kind_of_picture(root, serve):
    files = {name: make() for name, make in KINDS.items()}
    build(root, files)
    server = serve(ON)
    for name, data in files.items():
        small = thumbnail(server, name)
        assert (small.format, small.size) == ("JPEG", (400, 267)), name
        assert distance(small, decode(data)) < 4, name


def test_shapes_are_kept_and_nothing_is_enlarged(root, serve):
    shapes = {
        (1, 1): (1, 1),
        (120, 80): (120, 80),
        (401, 401): (400, 400),
        (300, 1200): (100, 400),
        (9000, 2): (400, 1),
    }
    build(root, {f"{w}x{h}.{kind}": encode(quarters(w, h), kind) for w, h in shapes for kind in ["png", "jpeg"]})
    server = serve(ON)
    for (width, height), expected in shapes.items():
        for kind in ["png", "jpeg"]:
            assert thumbnail(server, f"{width}x{height}.{kind}").size == expected


def test_fine_lines_become_an_even_gray(root, serve):
    lines = Image.frombytes("L", (1700, 40), b"\x00\xff" * 850 * 40)
    build(root, {"lines.png": encode(lines, "PNG")})
    darkest, lightest = thumbnail(serve(ON), "lines.png").convert("L").getextrema()
    assert 112 < darkest <= lightest < 143


def test_noise_stays_under_the_size_limit(root, serve):
    build(root, {"noise.png": encode(noise(400, 400).point(lambda value: 255 * (value > 127)), "PNG")})
    assert thumbnail(serve(ON), "noise.png").size == (400, 400)


@pytest.mark.parametrize("kind", ["PNG", "GIF", "WEBP"])
def test_what_is_transparent_shows_gray_and_not_its_hidden_colour(kind, root, serve):
    picture = Image.new("RGBA", (800, 400), (255, 0, 0, 0))
    picture.paste((0, 0, 255, 255), (400, 0, 800, 400))
    build(root, {f"half.{kind}": encode(picture, kind, exact=True)})
    small = thumbnail(serve(ON), f"half.{kind}")
    clear, solid = small.getpixel((100, 100)), small.getpixel((300, 100))
    assert min(clear) > 195 and max(clear) - min(clear) < 8
    assert solid[2] > 240 and max(solid[:2]) < 15


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_upright_and_without_metadata(kind, root, serve):
    server = serve(ON)
    for orientation in range(10):
        exif = Image.Exif()
        exif.endian = "<>"[orientation % 2]
        exif.update({0x010E: "secret place", 0x0112: orientation})
        data = encode(quarters(600, 300), kind, exif=exif, comment="secret", xmp=b"secret", icc_profile=b"secret")
        name = f"{orientation}.{kind}"
        build(root, {name: data})
        small = thumbnail(server, name)
        assert small.size == ((200, 400) if 5 <= orientation <= 8 else (400, 200))
        assert distance(small, ImageOps.exif_transpose(decode(data))) < 4, orientation
        assert [marker for marker, _ in small.applist] == ["APP0"]
        assert b"secret" in data and b"secret" not in server.get(f"/{name}?thumbnail").body


def test_the_first_exif_block_counts(root, serve):
    blocks = []
    for orientation in [6, 1]:
        exif = Image.Exif()
        exif[0x0112] = orientation
        blocks.append(b"\xff\xe1" + struct.pack(">H", 2 + len(exif.tobytes())) + exif.tobytes())
    build(root, {"photo.jfif": b"\xff\xd8" + b"".join(blocks) + encode(WIDE, "JPEG")[2:]})
    assert thumbnail(serve(ON), "photo.jfif").size == (267, 400)


def test_thin_lines_keep_their_colour(root, serve):
    picture = Image.new("RGB", (400, 100), "white")
    for x in range(11, 400, 20):
        picture.paste("red", (x, 0, x + 1, 100))
    build(root, {"lines.png": encode(picture, "PNG")})
    red, green, _ = thumbnail(serve(ON), "lines.png").getpixel((31, 50))
    assert red - green > 150


def profile_named(name):
    if name != "display-p3":
        return (
            PROJECT / f"target/debian-packages/libgs-common/usr/share/color/icc/ghostscript/{name}.icc"
        ).read_bytes()
    # It is sRGB with other primaries.
    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    primaries = {b"r": (0.5151, 0.2412, -0.0011), b"g": (0.2920, 0.6922, 0.0419), b"b": (0.1571, 0.0666, 0.7841)}
    for colour, xyz in primaries.items():
        (offset,) = struct.unpack_from(">I", profile, profile.index(colour + b"XYZ") + 4)
        struct.pack_into(">3i", profile, offset + 8, *(round(value * 65536) for value in xyz))
    return bytes(profile)


@pytest.mark.parametrize(
    "name, kind", [("display-p3", "JPEG"), ("a98", "PNG"), ("rommrgb", "WEBP"), ("default_cmyk", "JPEG")]
)
def test_a_colour_profile_is_applied(name, kind, root, serve):
    profile = profile_named(name)
    picture = noise(4, 3).resize((800, 600), Image.Resampling.BICUBIC).convert("CMYK" if "cmyk" in name else "RGB")
    data = encode(picture, kind, icc_profile=profile, quality=95)
    build(root, {"a.jpg": data})
    srgb, intent = ImageCms.createProfile("sRGB"), ImageCms.Intent.RELATIVE_COLORIMETRIC
    true = ImageCms.profileToProfile(decode(data), io.BytesIO(profile), srgb, intent, "RGB")
    small = thumbnail(serve(ON), "a.jpg")
    assert distance(small, true) < 2 < distance(small, decode(data))


@pytest.mark.parametrize("kind", ["JPEG", "PNG"])
def test_a_gray_profile_is_applied_to_gray_pictures_alone(kind, root, serve):
    profile, coloured = profile_named("sgray"), noise(4, 3).resize((800, 600), Image.Resampling.BICUBIC)
    gray = coloured.convert("L")
    build(
        root, {"a.jpg": encode(gray, kind, icc_profile=profile), "b.jpg": encode(coloured, kind, icc_profile=profile)}
    )
    true = ImageCms.profileToProfile(gray, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode="RGB")
    server = serve(ON)
    small = thumbnail(server, "a.jpg")
    assert distance(small, true) < 2 < distance(small, gray)
    assert distance(thumbnail(server, "b.jpg"), coloured) < 2


def test_a_damaged_colour_profile_costs_no_thumbnail(root, serve):
    chance, server = random.Random(3), serve(ON + one_process(2))
    pairs = [("a98", "RGB"), ("a98", "CMYK"), ("default_cmyk", "CMYK"), ("default_cmyk", "RGB")]
    with_gray = [("sgray", "L"), ("sgray", "RGB"), ("sgray", "CMYK"), ("a98", "L"), ("default_cmyk", "L")]
    for name, mode in pairs * 10 + with_gray * 10:
        profile = bytearray(profile_named(name))
        for _ in range(chance.randint(0, 6)):
            profile[chance.randrange(min(len(profile), 700))] = chance.choice([0, 255, chance.randrange(256)])
        build(root, {"a.jpg": encode(quarters(32, 32).convert(mode), "JPEG", icc_profile=bytes(profile))})
        assert thumbnail(server, "a.jpg").size == (32, 32)


@pytest.mark.parametrize("options", [{}, {"restart_marker_rows": 1}, {"restart_marker_blocks": 3}])
def test_a_jpeg_that_ends_early_shows_what_it_has(options, root, serve):
    photo = pictures.photo(1600, 1200)
    data = encode(photo, "JPEG", **options)
    build(root, {"unended.jpg": data[:-2], "half.jpg": data[: len(data) // 2]})
    server = serve(ON)
    assert distance(thumbnail(server, "unended.jpg"), photo) < 4
    half = thumbnail(server, "half.jpg")
    assert distance(half.crop((0, 0, 400, 120)), photo.crop((0, 0, 1600, 480))) < 4
    assert all(light - dark < 30 for dark, light in half.crop((0, 180, 400, 300)).getextrema())


def test_a_cut_progressive_jpeg_and_a_frame_without_huffman_tables(root, serve):
    photo = pictures.photo(1600, 1200)
    progressive, frame = encode(photo, "JPEG", progressive=True), encode(photo, "JPEG")
    # Pillow has written the standard's tables, which a webcam leaves out.
    frame = frame[: frame.index(b"\xff\xc4")] + frame[frame.index(b"\xff\xda") :]
    build(root, {"cut.jpg": progressive[: len(progressive) // 2], "frame.jpg": frame})
    server = serve(ON)
    for name in ["cut.jpg", "frame.jpg"]:
        assert distance(thumbnail(server, name), photo) < 4, name


@pytest.mark.parametrize("size, subsampling", [((6720, 4480), 0), ((9504, 6336), 1), ((16320, 12240), 2)])
def test_the_photos_of_current_cameras(size, subsampling, root, serve):
    build(
        root, {"small.jpg": encode(WIDE, "JPEG"), "big.jpg": encode(quarters(*size), "JPEG", subsampling=subsampling)}
    )
    server, worker = warmed_up(serve, "small.jpg", threads=2)
    peak = memory_kib(worker, "VmHWM")
    assert distance(thumbnail(server, "big.jpg"), WIDE) < 4
    assert memory_kib(worker, "VmHWM") - peak < 48 * 1024


PIXELS, MEMORY, DAMAGED = "more than 70 million pixels", "more than 192 MiB", "cannot be decoded"
LOSSLESS_PLACES = ["colours", "opacity", "colours of a frame", "opacity of a frame"]
REFUSED = {
    "huge.jpg": (lambda: pictures.jpeg_claiming(65000, 65000), "more than 210 million pixels"),
    "huge.png": (lambda: pictures.png(2**31 - 1, 2**31 - 1, b""), PIXELS),
    "long.png": (lambda: pictures.png(60_000_000, 1, b""), PIXELS),
    "huge.gif": (lambda: pictures.gif_claiming(65535, 65535), PIXELS),
    "huge.webp": (lambda: pictures.webp_claiming(16383, 16383), PIXELS),
    "huge-frame.webp": (lambda: pictures.webp_claiming(16383, 16383, on_small_canvas=True), "frame is bigger"),
    "big.webp": (lambda: pictures.webp_claiming(8000, 8000), MEMORY),
    **{
        f"codes-{number}.webp": (lambda place=place: pictures.webp_with_codes(65536, place), MEMORY)
        for number, place in enumerate(LOSSLESS_PLACES)
    },
    "big-interlaced.png": (lambda: pictures.png(8300, 8300, b"", interlaced=True), MEMORY),
    "big-progressive.jpg": (
        lambda: pictures.jpeg_claiming(8000, 8000, noise(1000, 1000), progressive=True, subsampling=0, quality=60),
        MEMORY,
    ),
    "hollow.jpg": (lambda: pictures.jpeg_claiming(8000, 8000), "too little data"),
    "hollow.png": (lambda: pictures.png(8000, 8000, bytes(1000)), DAMAGED),
    "scans.jpg": (lambda: pictures.jpeg_with_scans(1000), "more than 64 scans"),
    "heavy.jpg": (lambda: File(encode(WIDE, "JPEG"), size=64 * 2**20 + 1), "bigger than 64 MiB"),
    "empty.jpg": (lambda: b"", "not a JPEG, PNG, GIF or WebP"),
    "page.png": (lambda: b"<script>alert(1)</script>", "not a JPEG, PNG, GIF or WebP"),
    **{
        f"cut.{kind}": (lambda kind=kind: encode(noise(200, 200), kind)[:5000], DAMAGED)
        for kind in ["png", "gif", "webp"]
    },
    "cut.jpeg": (lambda: encode(noise(200, 200), "JPEG")[:400], DAMAGED),
}


def test_lies_and_damage_are_refused_with_their_cause_and_in_little_memory(root, serve):
    build(root, {name: make() for name, (make, _) in REFUSED.items()} | {"good.jpg": encode(WIDE, "JPEG")})
    server, worker = warmed_up(serve, "good.jpg", threads=2)
    peak = memory_kib(worker, "VmHWM")
    for name, (_, cause) in REFUSED.items():
        answer = server.get(f"/{name}?thumbnail")
        assert answer.status == 422 and cause in answer.text, (name, answer.body)
        assert answer.headers["ETag"] is None
    assert server.workers() == [worker] and memory_kib(worker, "VmHWM") - peak < 16 * 1024


@pytest.mark.parametrize("place", LOSSLESS_PLACES)
def test_a_webp_may_have_as_many_codes_as_libwebp_makes(place, root, serve):
    data = pictures.webp_with_codes(2600, place)
    build(root, {"a.webp": data})
    assert thumbnail(serve(ON), "a.webp").size == decode(data).size


def test_each_transform_of_a_lossless_webp_is_read(root, serve):
    """The encoder picks them by the picture and its effort."""
    server, photo = serve(ON), pictures.photo(300, 200)
    for colours in [2, 4, 16, 200, None]:
        picture = photo.quantize(colours).convert("RGB") if colours else photo
        for method in [0, 3, 6]:
            build(root, {"a.webp": encode(picture, "WEBP", lossless=True, method=method)})
            blurred = [each.resize((30, 20), Image.Resampling.BOX) for each in (thumbnail(server, "a.webp"), picture)]
            assert distance(*blurred) < 4, (colours, method)


def test_a_big_photo_is_never_in_memory_at_full_size(root, serve):
    build(root, {"small.jpg": encode(WIDE, "JPEG"), "big.jpg": encode(quarters(6000, 4000), "JPEG")})
    server, worker = warmed_up(serve, "small.jpg", threads=2)
    peak = memory_kib(worker, "VmHWM")
    thumbnail(server, "big.jpg")
    assert memory_kib(worker, "VmHWM") - peak < 16 * 1024


def test_memory_is_given_back(root, serve):
    build(root, {"small.jpg": encode(WIDE, "JPEG"), "heavy.jpg": File(encode(WIDE, "JPEG"), size=25 * 2**20)})
    server, worker = warmed_up(serve, "small.jpg", threads=4)
    before = memory_kib(worker, "VmRSS")
    for _ in range(4):
        thumbnail(server, "heavy.jpg")
    assert memory_kib(worker, "VmRSS") - before < 20 * 1024


def test_no_worker_thread_keeps_a_decodes_memory(root, serve):
    build(root, {"photo.jpg": encode(pictures.photo(1200, 900), "JPEG", quality=92)})
    server, worker = warmed_up(serve, "photo.jpg", threads=25)
    before = memory_kib(worker, "VmRSS")
    for _ in range(50):
        thumbnail(server, "photo.jpg")
    assert memory_kib(worker, "VmRSS") - before < 12 * 1024


def test_a_process_that_is_short_of_memory_fails_one_request(root, serve):
    build(root, {"small.jpg": encode(WIDE, "JPEG"), "big.webp": pictures.webp_claiming(5000, 5000)})
    server, worker = warmed_up(serve, "small.jpg", threads=2)
    server.expect_log("No thumbnail of .*big.webp: the system is out of memory")
    limit_address_space(worker, memory_kib(worker, "VmSize") * 1024 + 40 * 2**20)
    assert server.get("/big.webp?thumbnail").status == 503
    thumbnail(server, "small.jpg")
    assert server.workers() == [worker]


def limit_address_space(pid, size):
    """As the process's own user, since a container's root may lack the right."""
    user = {"user": "www-data", "group": "www-data"} if os.geteuid() == 0 else {}
    subprocess.run(["prlimit", "--pid", str(pid), f"--as={size}"], check=True, **user)


def test_random_damage_gives_a_thumbnail_or_a_refusal(root, serve):
    picture, chance = pictures.photo(100, 100).resize((48, 32)), random.Random(7)
    options = [("JPEG", {}), ("JPEG", {"progressive": True}), ("PNG", {}), ("GIF", {}), ("WEBP", {})]
    originals = [encode(picture, kind, **more) for kind, more in [*options, ("WEBP", {"lossless": True})]]
    server = serve(ON + one_process(2))
    statuses = set()
    for _ in range(20_000 if os.environ.get("SOAK") else 300):
        data = bytearray(chance.choice(originals))
        for _ in range(chance.randint(1, 4)):
            data[chance.randrange(min(len(data), chance.choice([60, 700, 9000])))] = chance.randrange(256)
        build(root, {"damaged.png": bytes(data)})
        answer = server.get("/damaged.png?thumbnail")
        statuses.add(answer.status)
        assert answer.status == 422 or max(decode(answer.body).size) <= 400
    assert statuses == {200, 422}
