#include "table/packed/gzip.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <array>
#include <memory>

#include "support/error.hpp"

namespace kermack::table {
namespace {

/// Returns the unpacked size, and appends to `text` for as long as that is within `room`.
std::size_t inflate_into(std::string& text, std::size_t room, const std::string& name,
                         std::string_view bytes, std::size_t limit) {
  constexpr int gzip_wrapper = 16;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + gzip_wrapper) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));  // only read
  stream.avail_in = static_cast<uInt>(bytes.size());

  std::size_t size = 0;
  std::array<char, 65536> block{};
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError(fmt::format("`{}` is a damaged or incomplete gzip file", name),
                       "download or pack it again");
    }
    const std::size_t made = block.size() - stream.avail_out;
    size += made;
    check_unpacked_size(name, size, limit);
    if (size <= room) text.append(block.data(), made);
    if (status != Z_STREAM_END) continue;
    // Members may follow one another, and zeros may pad the last.
    const std::string_view rest = bytes.substr(bytes.size() - stream.avail_in);
    if (rest.find_first_not_of('\0') == std::string_view::npos) return size;
    inflateReset(&stream);
  }
}

}  // namespace

std::string gunzip(const std::string& name, std::string_view bytes, std::size_t limit) {
  // A large file is measured before it is kept, so that refusing one takes little memory.
  std::string text;
  const std::size_t size = inflate_into(text, 16 * mebibyte, name, bytes, limit);
  if (size == text.size()) return text;
  text.clear();
  text.reserve(size);
  inflate_into(text, size, name, bytes, limit);
  return text;
}

}  // namespace kermack::table
