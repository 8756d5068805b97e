package io.lading.format;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.SpecException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OptionsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "format.options.delimeter=;               ~ Did you mean format.options.delimiter?",
        "format.options.multiLine=true            ~ Unknown key format.options.multiLine",
        "format.options.encoding=klingon          ~ expected an encoding",
        "format.options.quote=ab                  ~ one punctuation mark",
        "format.options.delimiter=\"              ~ must not hold the quote",
        "format.options.header=maybe              ~ true or false",
        "format.options.skip_rows=-1              ~ at least 0",
        "format.options.skip_footer=5000          ~ at most 1000",
        "format.options.max_record_size=5GB       ~ from 100kB to 1GB",
        "format.records=$.data[*]                 ~ keys joined by dots",
        "format.records=data format.type=csv      ~ JSON and XML only",
        "run.engine=spark format.records=data     ~ cannot follow format.records",
        "run.engine=spark format.options.mode=x   ~ Set format.bad_records",
        "run.engine=spark format.options.multLine=true ~ Did you mean format.options.multiLine?"
      })
  void aWrongOptionIsRefused(String settings, String message) {
    assertThatThrownBy(() -> ReadResult.spec(settings.split(" ", -1)))
        .isInstanceOf(SpecException.class)
        .hasMessageContaining(message);
  }
}
