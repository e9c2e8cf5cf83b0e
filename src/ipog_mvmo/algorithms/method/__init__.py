"""The paper's method: the interior point, opposite gradient and mapping phases."""
