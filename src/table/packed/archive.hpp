// The XML parts of a zip archive that is held in memory.
#pragma once

#include <memory>
#include <pugixml.hpp>
#include <string>
#include <string_view>

struct zip;

namespace kermack::table {

class Archive {
 public:
  /// `bytes` must outlive the archive. `name` is for messages.
  Archive(std::string name, std::string_view bytes);

  [[nodiscard]] bool has(const std::string& part) const;
  /// Parses one part, and removes the namespace prefixes from the names of its elements. All parts
  /// that are read count together towards the limit on unpacked size.
  pugi::xml_document read(const std::string& part);

  [[noreturn]] void refuse_as_damaged(std::string_view detail) const;

 private:
  std::string name_;
  std::unique_ptr<zip, void (*)(zip*)> zip_;
  std::size_t unpacked_ = 0;
};

}  // namespace kermack::table
